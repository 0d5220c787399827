package hokalman.internal.assess;

import hokalman.internal.model.Channels;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Gains;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Moments;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Warns of what a model's own figures say against it, and says what speaks for it. */
public final class Doubts {
  /**
   * A figure with this relative error is off by a fifth once in a thousand times, and a model has
   * many.
   */
  private static final double KNOWN = 0.05;

  /** At this relative error, not even a gain's sign is sure. */
  private static final double UNKNOWN = 0.5;

  /**
   * A gain that moves its output by less than this share of what the inputs do is of no
   * consequence.
   */
  private static final double NEGLIGIBLE = 0.01;

  /** A gain that cannot be told from zero may be an absent one, and is of none up to this share. */
  private static final double ABSENT = 0.05;

  /** A resonance of this strength shapes the response. */
  static final double STRONG = 0.1;

  /** Dampings scatter far more than frequencies, and users expect that. */
  private static final double KNOWN_DAMPING = 0.15;

  /** The fits, in percent, below which a model is doubtful, and below which it is of no use. */
  private static final double POOR_FIT = 70;

  private static final double USELESS_FIT = 50;

  private final Assessment model;
  private final Channels channels;
  private final FrequencyBand band;
  private final Warnings warnings;
  private final List<Phrase> inFavour = new ArrayList<>();

  private Doubts(Assessment model, FrequencyBand band, Warnings warnings) {
    this.band = band;
    this.model = model;
    this.channels = model.plant().channels();
    this.warnings = warnings;
  }

  /** Adds its warnings, and gives the verdict on all that there are. */
  public static Verdict judge(Assessment model, FrequencyBand band, Warnings warnings) {
    Doubts doubts = new Doubts(model, band, warnings);
    if (Double.isFinite(model.spectralRadius())
        && (model.records().isPresent() || Double.isFinite(model.markovError()))) {
      doubts.stability();
      model.records().ifPresentOrElse(doubts::records, doubts::response);
    } else {
      warnings.add(
          Concern.MISLEADING,
          "The model is so unstable that its response overflows. Give %s or a lower %s.",
          Setting.STABILIZE,
          Setting.ORDER);
    }
    return Verdict.of(warnings.list(), doubts.inFavour);
  }

  /** Warns of a poor fit in free simulation. {@code explained} says that noise accounts for it. */
  public static void fit(Fit fit, Channels channels, boolean explained, Warnings warnings) {
    if (fit.mean() < POOR_FIT || fit.worst() < USELESS_FIT) {
      String worst =
          fit.perOutput().size() == 1
              ? ""
              : String.format(
                  Locale.ROOT,
                  ", and %.1f%% for '%s'",
                  fit.worst(),
                  channels.outputs().get(fit.worstOutput()));
      warnings.add(
          explained ? Concern.NOTE : fit.mean() < USELESS_FIT ? Concern.MISLEADING : Concern.FIT,
          "The fit is poor: %.1f%%%s. %s",
          fit.mean(),
          worst,
          explained
              ? "Noise and disturbances account for that, and the standard errors allow for them."
              : "The outputs may be noisy, drift, follow an input that was not recorded, or be far"
                  + " from linear. Do not rely on this model without more data.");
    }
  }

  private void stability() {
    Gains gains = model.figures().gains();
    if (model.spectralRadius() > 1 || (!model.stable() && gains.rates().maxAbs() == 0)) {
      warnings.add(
          Concern.STABILITY,
          "The model is unstable: a pole has radius %.6g. If the system itself is stable, give %s"
              + " or a lower %s.",
          model.spectralRadius(),
          Setting.STABILIZE,
          Setting.ORDER);
    }
  }

  private void response() {
    Fit fit = Gates.markovFit(model.misfit());
    double missed = 100 * model.markovError();
    if (!(missed <= 100 - POOR_FIT)) {
      warnings.add(
          missed <= USELESS_FIT ? Concern.FIT : Concern.MISLEADING,
          "The fit is poor: the model misses %.3g%% of the response. Unless that much is noise,"
              + " give a higher %s, and check the %s.",
          missed,
          Setting.ORDER,
          Setting.LAYOUT);
    } else if (missed > 20 || fit.worst() < POOR_FIT) {
      warnings.add(
          Concern.FIT,
          "The model misses %.3g%% of the response of '%s'. Unless that much is noise, give a"
              + " higher %s.",
          100 - fit.worst(),
          channels.outputs().get(fit.worstOutput()),
          Setting.ORDER);
    }
    inFavour.add(Phrase.of("It is stable, and misses %.3g%% of the response.", missed));
  }

  private void records(RecordEvidence evidence) {
    boolean sureOfGains = !band.contains(0) || gains(evidence);
    boolean sure = resonances() && sureOfGains;
    boolean clean =
        !evidence.tests().isEmpty() && evidence.tests().stream().allMatch(ResidualTests::pass);
    if (clean && model.spectralRadius() > 1) {
      // No free simulation follows an unstable plant, and that has its own warning.
      return;
    }
    // Samples that took no part are the harder test, and noise is no excuse there.
    fit(
        evidence.validation().fit(),
        channels,
        sure && clean && !evidence.validation().untouched(),
        warnings);
    if (clean) {
      inFavour.add(Phrase.of("What it leaves is noise, unrelated to past inputs."));
    }
    inFavour.add(
        Phrase.of("It simulates the records to %.1f%%.", evidence.validation().fit().mean()));
  }

  private boolean gains(RecordEvidence evidence) {
    Gains gains = model.figures().gains();
    Moments moments = Moments.of(evidence.sample(), evidence.sample());
    int m = channels.inputs().size();
    boolean structure = new Findings(model).isStructure();
    double worst = 0;
    String pair = "";
    boolean anyKnown = false;
    for (int i = 0; i < channels.outputs().size(); i++) {
      int output = i;
      // The larger of what the inputs moved the output by, and what they would if they stayed.
      double scale =
          Math.max(
              moments.deviation(m + i)
                  * Math.max(0, evidence.validation().fit().perOutput().get(i) / 100),
              IntStream.range(0, m)
                  .filter(j -> !gains.integrates(output, j))
                  .mapToDouble(
                      j ->
                          (Math.abs(gains.values().get(output, j))
                                  - 3 * gains.errors().get(output, j))
                              * moments.deviation(j))
                  .max()
                  .orElse(0));
      for (int j = 0; j < m; j++) {
        double size = Math.abs(gains.size(i, j));
        double error = gains.errors().get(i, j);
        double reach =
            moments.deviation(j)
                * (gains.integrates(i, j) ? evidence.sample().samples() * channels.dt() : 1);
        boolean negligible =
            reach > 0
                && (size + 2 * error) * reach < (size < 3 * error ? ABSENT : NEGLIGIBLE) * scale;
        anyKnown |= error < UNKNOWN * size;
        if (!negligible && !(error <= worst * size)) {
          worst = Double.isNaN(error / size) ? Double.POSITIVE_INFINITY : error / size;
          pair = "from '%s' to '%s'".formatted(channels.inputs().get(j), channels.outputs().get(i));
        }
      }
    }
    if (worst > KNOWN) {
      boolean useless =
          !anyKnown && model.figures().modes().stream().noneMatch(ModeRow::isResonance);
      warnings.add(
          useless ? Concern.MISLEADING : Concern.EXCITATION,
          "The gain %s is uncertain by %s. Move that input further, or hold it for longer, and"
              + " record more.%s",
          pair,
          worst < 1 ? String.format(Locale.ROOT, "%.0f%%", 100 * worst) : "more than its size",
          structure ? " The resonances do not depend on it." : "");
    } else if (worst > 0) {
      inFavour.add(Phrase.of("Every gain that matters is known to %.2g%%.", 100 * worst));
    }
    return worst <= KNOWN;
  }

  private boolean resonances() {
    boolean sure = true;
    for (ModeRow row : model.figures().modes()) {
      Pole mode = row.mode();
      boolean vague =
          row.isResonance()
              && !(row.frequencyError() <= KNOWN / 2 * mode.frequency()
                  && row.dampingError() <= KNOWN_DAMPING * Math.abs(mode.damping()));
      boolean unfounded =
          mode.resonates()
              && mode.strength() >= STRONG
              && (row.kind() == ModeKind.SPURIOUS || row.kind() == ModeKind.UNEXCITED)
              && band.contains(mode.frequency());
      if (sure && mode.strength() >= STRONG / 10 && (vague || unfounded)) {
        warnings.add(
            Concern.EXCITATION,
            "The peak at %.4g %s %s. Drive the inputs there, and record more.",
            mode.frequency(),
            channels.frequencyUnit(),
            unfounded
                ? "is strong in the model, but the records do not support it"
                : "is only roughly known");
        sure = false;
      }
    }
    return sure;
  }
}
