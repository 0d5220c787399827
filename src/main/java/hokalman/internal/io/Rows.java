package hokalman.internal.io;

import java.util.List;

/** A cursor over samples. A fault in them is a {@link BadInput} or a {@link RowFault}. */
interface Rows extends AutoCloseable {
  /** Moves to the next sample, if there is one, and stores its inputs and then its outputs. */
  boolean next(double[] channels);

  /** The label of the sample's rollout; empty if the file is one rollout. */
  String rollout();

  /** The sample's time in seconds, or NaN without a time column. */
  double time();

  /** The sample's row, for messages; 0 if rows have no numbers. */
  long row();

  /** Whether the sample need not follow on from the one before. */
  default boolean startsAfresh() {
    return false;
  }

  /** At the end: how far this part shifts the row numbers of the file's later parts. */
  default long rowsPassed() {
    return 0;
  }

  /** At the end: what the user should be warned of. */
  default List<String> remarks() {
    return List.of();
  }

  @Override
  void close();
}
