package hokalman.internal.cli;

import hokalman.internal.estimate.Records;
import hokalman.internal.model.BadInput;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Warnings;
import java.util.List;
import java.util.stream.IntStream;

/** Checks that records belong with a model, or with other records. */
final class Pairing {
  private Pairing() {}

  /** The records may lack outputs. {@code owner} names whatever has the expected channels. */
  static void check(Channels expected, String owner, Records records, Warnings warnings) {
    Channels found = records.channels();
    int m = expected.inputs().size();
    int p = expected.outputs().size();
    if (records.inputs() != m || (records.outputs() != p && records.outputs() > 0)) {
      throw new BadInput(
          "%s has %s and %s, but %s has %d and %d. Choose the columns with --inputs and --outputs.",
          records.name(),
          Printout.count(records.inputs(), "input"),
          Printout.count(records.outputs(), "output"),
          owner,
          m,
          p);
    }
    if (expected.timed() && found.timed() && Math.abs(found.dt() / expected.dt() - 1) > 1e-3) {
      throw new BadInput(
          "%s is sampled every %.6g s, but %s every %.6g s. Resample the records.",
          records.name(), found.dt(), owner, expected.dt());
    }
    if (isShuffled(expected.inputs(), found.inputs())
        || isShuffled(expected.outputs(), found.outputs())) {
      warnings.add(
          "%s has the channels of %s in another order, and they are paired by position. Name them"
              + " in order in --inputs and --outputs.",
          records.name(), owner);
    }
  }

  private static boolean isShuffled(List<String> expected, List<String> found) {
    return IntStream.range(0, found.size())
        .anyMatch(i -> expected.contains(found.get(i)) && !expected.get(i).equals(found.get(i)));
  }
}
