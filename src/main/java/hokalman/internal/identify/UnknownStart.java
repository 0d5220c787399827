package hokalman.internal.identify;

import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.likelihood.ModelStructure;
import hokalman.internal.likelihood.PredictionErrorFit;
import hokalman.internal.structure.SearchLimits;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** Finds records whose inputs' effect cannot be told from an unknown initial state. */
final class UnknownStart {
  /** With this many quiet samples before the inputs act, a rest is seen and not assumed. */
  static final int QUIET = 3;

  private UnknownStart() {}

  /**
   * Whether the inputs act only in the first samples, and a free response explains the outputs as
   * well as they do. A blow at the first sample excites what an initial state would, so the fit
   * would give an arbitrary gain. It is true only if a start from rest does show the inputs'
   * effect, so that advising one helps.
   */
  static boolean hidesInputs(PredictionErrorFit fitter, Fitted fit, SearchLimits limits) {
    LocalRecords data = fitter.data();
    ModelStructure structure = fit.structure();
    int lead = Math.max(0, QUIET - Collections.min(structure.delays()));
    double[][] u = data.u();
    if (!movesAtOnce(data, lead) || Stream.of(u).anyMatch(input -> movesLater(input, data))) {
      return false;
    }
    double price = Math.log(data.samples());
    Predicate<Fitted> showsDynamics =
        found ->
            Double.isFinite(found.score()) && !found.pruned(price).structure().sections().isEmpty();
    // This structure has a free response only. With a delay, it also skips the samples of the blow.
    ModelStructure freeResponse =
        structure
            .withRest(List.of())
            .withDirect(IntStream.range(0, structure.inputs()).boxed().toList())
            .withSections(
                structure.sections().stream().map(section -> section.with(List.of())).toList());
    boolean hidden =
        !showsDynamics.test(fitter.solve(structure.withRest(List.of())))
            || Math.min(
                    fitter.solve(freeResponse).score(),
                    fitter
                        .solve(
                            freeResponse.withDelays(Collections.nCopies(structure.inputs(), QUIET)))
                        .score())
                < fit.score()
                    + price * (structure.order() + structure.inputs()) * structure.outputs().size();
    return hidden
        && limits.starts().stream()
            .skip(1)
            .map(structure::withRest)
            .map(fitter::solve)
            .anyMatch(showsDynamics);
  }

  /** Whether most of an input's squared changes come after the first quarter of their rollout. */
  private static boolean movesLater(double[] input, LocalRecords data) {
    return IntStream.range(0, data.rollouts())
            .mapToDouble(
                r -> {
                  int start = data.starts()[r];
                  int later = start + data.length(r) / 4;
                  return Fold.movement(input, later + 1, data.starts()[r + 1])
                      - Fold.movement(input, start + 1, later + 1);
                })
            .sum()
        > 0;
  }

  /** Whether every input moves within so many samples of the start of every rollout. */
  static boolean movesAtOnce(LocalRecords data, int lead) {
    return Stream.of(data.u())
        .allMatch(
            input ->
                IntStream.range(0, data.rollouts())
                    .allMatch(
                        r -> {
                          int start = data.starts()[r];
                          double[] own = Arrays.copyOfRange(input, start, data.starts()[r + 1]);
                          double range = StatUtils.max(own) - StatUtils.min(own);
                          return IntStream.range(1, Math.min(lead, own.length))
                              .anyMatch(t -> Math.abs(own[t] - own[0]) > 0.05 * range);
                        }));
  }
}
