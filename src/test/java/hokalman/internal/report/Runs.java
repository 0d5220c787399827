package hokalman.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.ModeTable;
import hokalman.internal.assess.Simulation.Trace;
import hokalman.internal.assess.Validation;
import hokalman.internal.cli.Flags;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.estimate.LeastSquares;
import hokalman.internal.identify.Job;
import hokalman.internal.identify.Result;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Simulator;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.internal.refine.Refinement;
import hokalman.testing.Asked;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Outcomes to report on, made without Spark. */
final class Runs {
  private Runs() {}

  static Assessment realized(Markov g, int order) {
    return realized(g, order, g.horizon(), Channels.numbered(g.inputs(), g.outputs()));
  }

  /** The model comes from the first {@code used} parameters, and is judged by them all. */
  static Assessment realized(Markov g, int order, int used, Channels channels) {
    RealizeOptions options = Asked.builder().order(order).refine(false).build();
    Decomposition decomposition = Realizer.local().decompose(g.head(used), options);
    StateSpace system = Refinement.model(decomposition, g.head(used), options, new Warnings());
    Plant plant = Plant.of(system, channels);
    return new Assessment(
        plant,
        g,
        decomposition,
        0,
        system.markovError(g),
        system.spectralRadius(),
        new ModeTable(plant, decomposition, UnaryOperator.identity()),
        Optional.empty(),
        Optional.empty());
  }

  /** Adds a simulation against the true system, driven by white noise. */
  static Assessment validated(Assessment assessment, StateSpace truth, int samples) {
    Matrix u = new Gaussian(1, 0).matrix(truth.inputs(), samples);
    StateSpace model = assessment.plant().system();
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
    return new Assessment(
        assessment.plant(),
        assessment.markov(),
        assessment.decomposition(),
        0,
        assessment.markovError(),
        assessment.spectralRadius(),
        assessment.modes(),
        Optional.of(
            new EstimatorChoice(
                new LeastSquares(assessment.markov().horizon()), "given", assessment.markov(), 0)),
        Optional.of(new Validation(fit, null, "held-out samples", true, trace)));
  }

  static Result result(Assessment assessment, List<Gate> gates, String... warnings) {
    return new Result(
        new Job(RealizeOptions.DEFAULTS, EstimateOptions.DEFAULTS, null),
        assessment,
        gates,
        Optional.empty(),
        Optional.empty(),
        List.of(),
        Stream.of(warnings).map(text -> new Warning(Concern.FIT, Phrase.of("%s", text))).toList());
  }

  static Provenance from(String source, String command) {
    return new Provenance(List.of(source), command, "1.0", Flags.WORDING);
  }

  static String page(Assessment assessment) throws IOException {
    return page(result(assessment, List.of()), from("rig/run.csv", "hokalman"));
  }

  static String page(Result result, Provenance provenance) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Report.write(out, result, provenance);
    return out.toString(UTF_8);
  }
}
