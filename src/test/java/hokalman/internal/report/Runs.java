package hokalman.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.assess.Fit;
import hokalman.internal.assess.ModeTable;
import hokalman.internal.assess.Simulation.Trace;
import hokalman.internal.assess.Validation;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.identify.Estimation;
import hokalman.internal.identify.Outcome;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Simulator;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Outcomes to report on, made without Spark. */
final class Runs {
  private Runs() {}

  static Outcome realized(Markov g, int order) {
    return realized(g, order, g.horizon(), Channels.numbered(g.inputs(), g.outputs()));
  }

  /** The model comes from the first {@code used} parameters, and is judged by them all. */
  static Outcome realized(Markov g, int order, int used, Channels channels) {
    RealizeOptions options = RealizeOptions.builder().order(order).refine(false).build();
    Decomposition decomposition = Realizer.local().decompose(g.head(used), options);
    StateSpace system = Realizer.model(decomposition, g.head(used), options, new Warnings());
    Plant plant = Plant.of(system, channels);
    return new Outcome(
        plant,
        g,
        decomposition,
        system.markovError(g),
        system.spectralRadius(),
        new ModeTable(plant, decomposition, UnaryOperator.identity()),
        Optional.empty(),
        Optional.empty());
  }

  /** Adds a simulation against the true system, driven by white noise. */
  static Outcome validated(Outcome outcome, StateSpace truth, int samples) {
    Matrix u = new Gaussian(1, 0).matrix(truth.inputs(), samples);
    StateSpace model = outcome.plant().system();
    Matrix measured = new Simulator(truth).run(u, Matrix.zeros(truth.order(), 1));
    Matrix simulated = new Simulator(model).run(u, Matrix.zeros(model.order(), 1));
    Matrix residual = measured.minus(simulated);
    Fit fit =
        new Fit(
            IntStream.range(0, truth.outputs())
                .mapToDouble(
                    i -> residual.rowRange(i, i + 1).norm() / measured.rowRange(i, i + 1).norm())
                .map(error -> 100 * (1 - error))
                .mapToObj(value -> value > Fit.HOPELESS ? value : Fit.HOPELESS)
                .toList());
    Trace trace = new Trace(100, u, measured, simulated);
    return new Outcome(
        outcome.plant(),
        outcome.markov(),
        outcome.decomposition(),
        outcome.markovError(),
        outcome.spectralRadius(),
        outcome.modes(),
        Optional.of(
            new Estimation(EstimateOptions.Method.OLS, 0, outcome.markov().horizon(), "given", 0)),
        Optional.of(new Validation(fit, "held-out samples", true, trace)));
  }

  static Findings findings(Outcome outcome) {
    return new Findings(outcome, List.of("rig/run.csv"), List.of(), List.of(), "hokalman", "1.0");
  }

  static String page(Findings findings) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Report.write(out, findings);
    return out.toString(UTF_8);
  }
}
