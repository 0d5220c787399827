package hokalman.internal.linalg;

/** The arithmetic of an iteration's products. Factorizations and models are always in doubles. */
public enum Precision {
  /** Single wherever the data's noise is far above its rounding, and the work is large. */
  AUTO,
  SINGLE,
  DOUBLE;

  /**
   * The least noise, as a fraction of the signal, that products in single precision add nothing to:
   * a hundred times their rounding.
   */
  public static final double SINGLE_REACH = 1e-5;

  /** Below this many operations, an iteration takes under a second in either precision. */
  private static final double WORTH_HALVING = 1e10;

  /** {@code SINGLE} or {@code DOUBLE}, for an iteration of about this many operations in all. */
  public Precision forWork(double operations) {
    return this != AUTO ? this : operations > WORTH_HALVING ? SINGLE : DOUBLE;
  }

  /** The size of a number. */
  public int bytes() {
    return this == SINGLE ? Float.BYTES : Double.BYTES;
  }
}
