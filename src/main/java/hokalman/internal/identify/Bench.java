package hokalman.internal.identify;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Signals;
import hokalman.internal.model.Delays;
import hokalman.internal.model.StateSpace;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import hokalman.internal.structure.Forms;
import hokalman.internal.structure.Leeway;
import java.io.Serializable;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What every trial needs: the excerpt in both its forms, and the options. */
record Bench(
    Records records,
    Signals signals,
    Leeway leeway,
    EstimateOptions estimate,
    RealizeOptions realize)
    implements Serializable {
  static Bench of(
      Records records, List<List<Double>> levels, EstimateOptions options, RealizeOptions realize) {
    Signals signals = Signals.of(records);
    List<List<Double>> starts =
        options.zeroInitialState()
            ? levels
            : Stream.concat(Stream.of(List.<Double>of()), levels.stream()).toList();
    // A response needs as long again to show itself, and each input's delays are states.
    int longestDelay =
        realize.findsDelays()
            ? Math.min(Delays.MAX_STATES / 2 / records.inputs(), signals.longest() / 3)
            : 0;
    OptionalInt order = realize.order().count();
    return new Bench(
        records,
        signals,
        new Leeway(
            starts,
            options.offsets(),
            !options.zeroFeedthrough(),
            longestDelay,
            order.orElse(Contest.MAX_ORDER),
            order.isPresent(),
            realize.stabilize()),
        options,
        realize);
  }

  List<Integer> outputs() {
    return IntStream.range(0, records.outputs()).boxed().toList();
  }

  Form empty(List<Integer> outputs) {
    return leeway.empty(outputs, records.inputs());
  }

  /** The form in which a model of a recipe is refitted. */
  Form form(Recipe recipe, StateSpace model, boolean stabilized) {
    return empty(outputs())
        .withRest(recipe.level())
        .withSections(Forms.sections(model, stabilized));
  }

  Bench with(Leeway other) {
    return new Bench(records, signals, other, estimate, realize);
  }
}
