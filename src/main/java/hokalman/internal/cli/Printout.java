package hokalman.internal.cli;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Bounds;
import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Guarantees;
import hokalman.internal.assess.ModeTable;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.identify.Result;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.Phrase;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Footprint;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.internal.spark.Resources;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** What goes to standard output: short, and the same from run to run. */
final class Printout {
  private static final int MOST_NAMES = 6;
  private static final int MOST_MODES = 6;

  private Printout() {}

  static void result(PrintWriter out, Result result) {
    Assessment assessment = result.assessment();
    Channels channels = assessment.plant().channels();
    Decomposition decomposition = assessment.decomposition();
    channels(out, channels);
    assessment
        .estimation()
        .ifPresent(
            found -> line(out, "Estimate", "%s: %s", found.estimator().settings(), found.reason()));
    line(
        out,
        "Hankel",
        "%,d x %,d, %s kernel, %s",
        decomposition.shape().rows(),
        decomposition.shape().columns(),
        decomposition.kernel(),
        Phrase.count(decomposition.powerIterations(), "power iteration"));
    line(
        out,
        "Order",
        "%d: %s",
        assessment.plant().system().order(),
        decomposition.choice().reason().in(Flags.WORDING));
    line(
        out,
        "Stability",
        "%s, spectral radius %.6f",
        assessment.stable() ? "stable" : "UNSTABLE",
        assessment.spectralRadius());
    line(out, "Error", "%.3g of the Markov parameters", assessment.markovError());
    assessment.validation().ifPresent(found -> fit(out, found.fit(), found.samples(), channels));
    modes(out, assessment);
    result.guarantees().ifPresent(found -> bounds(out, found));
    result
        .gates()
        .forEach(
            gate ->
                line(
                    out,
                    gate.passed() ? "Passed" : "FAILED",
                    "--%s: %s",
                    gate.name(),
                    gate.message()));
  }

  static void channels(PrintWriter out, Channels channels) {
    line(out, "Inputs", "%s", some(channels.inputs()));
    line(out, "Outputs", "%s", some(channels.outputs()));
    if (channels.timed()) {
      line(out, "dt", "%.6g s", channels.dt());
    } else {
      line(
          out, "dt", "unknown, so taken as 1: frequencies are cycles per sample. Give --dt for Hz");
    }
  }

  static void fit(PrintWriter out, Fit fit, String samples, Channels channels) {
    line(out, "Fit", "%.1f%% on %s", fit.mean(), samples);
    if (fit.perOutput().size() > 1) {
      line(
          out,
          "",
          "%s",
          some(
              IntStream.range(0, fit.perOutput().size())
                  .boxed()
                  .sorted(Comparator.comparing(fit.perOutput()::get))
                  .map(
                      i ->
                          String.format(
                              Locale.ROOT,
                              "%s %.1f%%",
                              channels.outputs().get(i),
                              fit.perOutput().get(i)))
                  .toList()));
    }
  }

  static void plan(
      PrintWriter out,
      Realizer.Plan plan,
      Resources resources,
      RealizeOptions options,
      String folder) {
    HankelShape shape = plan.shape();
    Footprint needs = plan.footprint();
    line(
        out,
        "Hankel",
        "%,d x %,d, of %,d Markov parameters",
        shape.rows(),
        shape.columns(),
        shape.horizon());
    if (options.svd() != RealizeOptions.Method.EXACT) {
      line(
          out,
          "Kernel",
          "%s: %s",
          plan.kernel().kernel().name().toLowerCase(Locale.ROOT),
          plan.kernel().reason());
      line(
          out,
          "Sketch",
          "%d columns%s, in %s on %s",
          plan.width(),
          options.order().count().isEmpty() ? " at first, and more memory if it grows" : "",
          Phrase.count(plan.kernel().partitions(), "partition"),
          Phrase.count(resources.cores(), "core"));
    }
    line(
        out,
        "Driver",
        "needs %.1f GB of memory, and has %.1f GB",
        needs.driver() / 1e9,
        resources.driverHeap() / 1e9);
    if (resources.embedded()) {
      line(out, "Executors", "run inside the driver, and share its memory");
    } else {
      line(
          out,
          "Executors",
          "need %.1f GB of memory each, and have %.1f GB",
          needs.executor() / 1e9,
          resources.executorHeap() / 1e9);
    }
    line(out, "Dry run", "nothing is written to %s", folder);
  }

  @FormatMethod
  static void line(
      PrintWriter out, String label, @FormatString String format, Object... arguments) {
    // A channel's name must not steer the terminal.
    out.println(
        String.format(
            "%-10s %s",
            label, String.format(Locale.ROOT, format, arguments).replaceAll("\\p{Cc}", " ")));
  }

  private static void modes(PrintWriter out, Assessment assessment) {
    List<Pole> strongest =
        assessment.modes().rows().stream()
            .filter(row -> row.consistent() && row.mode().poleImaginary() > 0)
            .map(ModeTable.Row::mode)
            .sorted(Comparator.comparingDouble(Pole::strength).reversed())
            .toList();
    List<Pole> shown =
        strongest.stream()
            .limit(MOST_MODES)
            .sorted(Comparator.comparingDouble(Pole::frequency))
            .toList();
    for (int i = 0; i < shown.size(); i++) {
      line(
          out,
          i == 0 ? "Modes" : "",
          "%.5g %s, damping ratio %.3g",
          shown.get(i).frequency(),
          assessment.plant().channels().frequencyUnit(),
          shown.get(i).damping());
    }
    if (strongest.size() > shown.size()) {
      line(out, "", "and %d weaker, in modes.csv", strongest.size() - shown.size());
    }
  }

  private static void bounds(PrintWriter out, Guarantees guarantees) {
    line(out, "Residual", "|H^ - L~| = %.4g", guarantees.residual());
    for (Bounds.Bound bound : guarantees.bounds()) {
      line(
          out,
          "Bound",
          "%-14s %s <= %.4g%s",
          bound.name(),
          bound.quantity(),
          bound.value(),
          bound.holds() ? "" : ", but its condition fails: " + bound.condition());
    }
  }

  private static String some(List<String> names) {
    return String.join(", ", names.subList(0, Math.min(MOST_NAMES, names.size())))
        + (names.size() > MOST_NAMES ? ", ... (" + names.size() + " in all)" : "");
  }
}
