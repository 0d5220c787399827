package hokalman.internal.realize;

import hokalman.internal.cli.Flags;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Sharding;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.refine.Refinement;
import hokalman.internal.refine.ResponseModel;
import hokalman.internal.spark.SparkScope;
import hokalman.testing.Asked;
import hokalman.testing.TestSpark;
import java.util.List;

/** Both steps of a realization, for tests. */
record Realized(StateSpace model, Decomposition decomposition, List<String> warnings) {
  static Realized onSpark(Markov g, Asked options) {
    return with(Realizer.on(TestSpark.context()), g, options.build());
  }

  static Realized locally(Markov g, Asked options) {
    return with(Realizer.local(), g, options.build());
  }

  static Realized inShards(Markov g, int shards, Asked options) {
    try (SparkScope scope = new SparkScope(TestSpark.context())) {
      MarkovShards spread =
          WholeMarkov.onDriver(g)
              .spread(scope, Sharding.of(g.horizon(), g.outputs(), g.inputs(), shards, 2));
      Warnings warnings = new Warnings();
      ResponseModel model =
          ResponseModel.of(spread, Realizer.on(TestSpark.context()), options.build(), warnings);
      return new Realized(model.system(), model.decomposition(), warnings.in(Flags.WORDING));
    }
  }

  private static Realized with(Realizer realizer, Markov g, RealizeOptions options) {
    Warnings warnings = new Warnings();
    Decomposition decomposition = realizer.decompose(g, options);
    StateSpace model = Refinement.model(decomposition, g, options, warnings);
    return new Realized(model, decomposition, warnings.in(Flags.WORDING));
  }
}
