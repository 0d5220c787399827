package hokalman.internal.problem;

/** What a warning is about. */
public enum Concern {
  /** A fact about the run that casts no doubt on the model, such as a slow BLAS. */
  NOTE,
  /** A file could be read in more than one way, and one was taken. */
  READING,
  /** Samples may be lost, wild or not what was measured. */
  SAMPLES,
  /** The inputs or the length of the records show too little of the system. */
  EXCITATION,
  FEEDBACK,
  /** An iteration or a search stopped before it was done. */
  CONVERGENCE,
  ORDER,
  STABILITY,
  FIT,
  /** The model may look good and be of something else than the system. */
  MISLEADING
}
