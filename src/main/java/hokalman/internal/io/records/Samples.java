package hokalman.internal.io.records;

import hokalman.internal.io.text.RowFault;
import hokalman.internal.problem.BadInput;

/** A cursor over samples. A fault in them is a {@link BadInput} or a {@link RowFault}. */
abstract class Samples implements AutoCloseable {
  /** The label of the sample's rollout; empty if the file is one rollout. */
  String rollout = "";

  /** The sample's time in seconds, or NaN without a time column. */
  double time = Double.NaN;

  /** The sample's row, for messages; 0 if rows have no numbers. */
  long row;

  /** Whether the sample need not follow on from the one before. */
  boolean startsAfresh;

  /** At the end: how far this cursor's rows shift the numbers of the file's later ones. */
  long rowsPassed;

  /** Moves to the next sample, if there is one, and stores its inputs and then its outputs. */
  abstract boolean next(double[] channels);

  @Override
  public void close() {}
}
