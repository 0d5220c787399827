package hokalman.internal.io.records;

import hokalman.internal.io.signals.Hole;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.problem.BadInput;
import org.jspecify.annotations.Nullable;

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

  /** Whether the samples come against the order of time. */
  boolean newestFirst;

  /** At the end: how far this cursor's rows shift the numbers of the file's later ones. */
  long rowsPassed;

  /** The first thing that is wrong with the sample, if anything is. Whoever reads it clears it. */
  @Nullable Hole flaw;

  /** Moves to the next sample, if there is one, and stores its inputs and then its outputs. */
  abstract boolean next(double[] channels);

  /** Notes what is wrong with the sample, and gives the value that stands for none. */
  double lack(Hole.Defect defect, int channel, String shown) {
    if (flaw == null || defect == Hole.Defect.STRAY_ROW) {
      flaw = new Hole(defect, channel, shown, 0, 1);
    }
    return Double.NaN;
  }

  @Override
  public void close() {}
}
