package hokalman.internal.identify;

import hokalman.internal.assess.ResidualTests;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.Replicas;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Eigenbasis;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.records.Scaling;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The final model, in scaled channels.
 *
 * @param groups what the last step found; empty if the model is too large for it
 * @param polished whether the model is that of the groups, and not Ho-Kalman's
 * @param share how many samples the groups saw, as a share of all
 */
record Scaled(Plant plant, Dynamics dynamics, List<Finish> groups, boolean polished, double share) {
  List<ResidualTests> tests() {
    return groups.stream().flatMap(group -> group.tests().stream()).toList();
  }

  /** In the user's units. */
  Uncertainty uncertainty(Scaling scaling, Markov estimate) {
    if (groups.isEmpty()) {
      double noise =
          dynamics.core().markovError(estimate)
              * estimate.blocks().norm()
              / Math.sqrt((double) estimate.horizon() * estimate.inputs() * estimate.outputs());
      Uncertainty rough =
          Uncertainty.ofResponse(
              dynamics, Eigenbasis.of(dynamics.core()), noise, estimate.horizon());
      return new Uncertainty(rough.source(), scaling.undo(rough.gains()), rough.poles(), List.of());
    }
    Dynamics fitted = Assembler.dynamics(groups.stream().map(Finish::solution).toList());
    // A model that was not refitted is off by its distance from one that is.
    Matrix errors = dynamics.gains().minus(fitted.gains());
    for (Finish group : groups) {
      List<Integer> outputs = group.solution().form().outputs();
      for (int place = 0; place < outputs.size(); place++) {
        for (int j = 0; j < errors.columns(); j++) {
          double off = errors.get(outputs.get(place), j);
          errors.set(
              outputs.get(place),
              j,
              Math.hypot(Double.isNaN(off) ? 0 : off, group.scatter().gains().get(place, j)));
        }
      }
    }
    List<List<Dynamics>> copies =
        Stream.<Function<Replicas, List<Solution>>>of(Replicas::modelled, Replicas::resampled)
            .map(
                set ->
                    IntStream.range(0, Replicas.COUNT)
                        .mapToObj(
                            k ->
                                scaling.undo(
                                    Assembler.dynamics(
                                        groups.stream()
                                            .map(
                                                group ->
                                                    set.apply(group.scatter().replicas()).get(k))
                                            .toList())))
                        .toList())
            .toList();
    return new Uncertainty(
        share < 1
            ? String.format(Locale.ROOT, "the likelihood of %.2g%% of the samples", 100 * share)
            : "the likelihood",
        scaling.undo(errors),
        groups.stream().flatMap(group -> group.scatter().poles().stream()).toList(),
        Stream.concat(Stream.of(List.of(scaling.undo(fitted))), copies.stream()).toList());
  }
}
