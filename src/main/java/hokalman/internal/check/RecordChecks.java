package hokalman.internal.check;

import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.PairTable;
import hokalman.internal.assess.RecordEvidence;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.assess.Validation;
import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.model.Channels;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Gains;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.response.LineEvidence;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** The checks of a model against the records that it was made from. */
public final class RecordChecks {
  /** The share of a response that noise on the inputs may hide without a warning. */
  private static final double SLIGHT_BIAS = 0.05;

  /** The relative standard error up to which a resonance's frequency counts as known. */
  private static final double KNOWN_FREQUENCY = 0.025;

  /**
   * The same for its damping. Dampings scatter far more than frequencies, and users expect that.
   */
  private static final double KNOWN_DAMPING = 0.15;

  private RecordChecks() {}

  /** Warns of a poor fit in free simulation. {@code explained} says that noise accounts for it. */
  public static void fit(Fit fit, Channels channels, boolean explained, Warnings warnings) {
    if (fit.mean() < Fit.POOR || fit.worst() < Fit.USELESS) {
      String worst =
          fit.perOutput().size() == 1
              ? ""
              : String.format(
                  Locale.ROOT,
                  ", and %.1f%% for '%s'",
                  fit.worst(),
                  channels.outputs().get(fit.worstOutput()));
      warnings.add(
          explained ? Concern.NOTE : fit.mean() < Fit.USELESS ? Concern.MISLEADING : Concern.FIT,
          "The fit is poor: %.1f%%%s. %s",
          fit.mean(),
          worst,
          explained
              ? "Noise and disturbances account for that, and the standard errors allow for them."
              : "The outputs may be noisy, drift, follow an input that was not recorded, or be far"
                  + " from linear. Do not rely on this model without more data.");
    }
  }

  /**
   * Under a step from rest with no offsets, an output's operating point can only be taken for D.
   */
  static void offsetAsFeedthrough(Review review, RecordEvidence records) {
    if (!review.estimate().offsets()
        && review.model().dynamics().hasFeedthrough()
        && Stream.of(LocalRecords.of(records.sample()).u())
            .anyMatch(u -> StatUtils.max(u) == StatUtils.min(u))) {
      review.warn(
          Concern.MISLEADING,
          "The output does not rest at zero, or jumps with the step: its first value is taken for"
              + " the input's effect. If that is an operating point, leave out %s.",
          Setting.OFFSETS.to("none"));
    }
  }

  /** No model is good without standard errors, or with large ones where they matter. */
  static void standardErrors(Review review, RecordEvidence records) {
    if (Double.isNaN(review.model().uncertainty().gains().get(0, 0))) {
      review.warn(
          Concern.FIT,
          "This model has no standard errors, so nothing vouches for it. They need more samples"
              + " than channels, and are left out for a recipe that is given in full on large"
              + " records.");
      return;
    }
    // A structure's fit to lines holds for their band alone, as a note says.
    boolean banded =
        review.model().find(LineEvidence.class).isPresent()
            && review.model().figures().areMostlyRinging();
    if (review.realize().band().contains(0) && !banded) {
      gains(review, records.pairs());
    }
    resonances(review);
    inputNoise(review, records.validation());
  }

  /**
   * Residuals that pass their tests excuse a poor fit, but not on samples that took no part in the
   * model. No free simulation follows an unstable plant, which has its own warning.
   */
  static void simulation(Review review, RecordEvidence records) {
    List<ResidualTests> tests =
        review.model().search().map(found -> found.diagnostics().residuals()).orElse(List.of());
    boolean clean = !tests.isEmpty() && tests.stream().allMatch(ResidualTests::pass);
    if (clean && review.model().spectralRadius() > 1) {
      return;
    }
    Validation validation = records.validation();
    fit(validation.fit(), review.channels(), clean && !validation.untouched(), review.warnings());
    if (clean) {
      review.commend("What it leaves is noise, unrelated to past inputs.");
    }
    review.commend("It simulates the records to %.1f%%.", validation.fit().mean());
  }

  private static void inputNoise(Review review, Validation validation) {
    double share = InputNoise.share(validation);
    if (share > SLIGHT_BIAS && review.model().stable()) {
      Gains gains = review.model().figures().gains();
      boolean single = review.channels().inputs().size() * review.channels().outputs().size() == 1;
      review.warn(
          Concern.EXCITATION,
          "The noise has the plant's own shape. If it is a load on the plant, the response is as"
              + " given. If it is noise on the inputs' sensors, the response is about %.0f%%"
              + " larger%s. The records cannot tell which, and the poles are the same. Check those"
              + " sensors.",
          100 * share,
          single
              ? String.format(
                  Locale.ROOT,
                  ": a gain of %.2g and not %.2g",
                  gains.size(0, 0) * (1 + share),
                  gains.size(0, 0))
              : "");
    }
  }

  private static void gains(Review review, PairTable pairs) {
    Identified model = review.model();
    List<PairTable.Row> matter = pairs.rows().stream().filter(PairTable.Row::matters).toList();
    List<PairTable.Row> vague = pairs.doubtful();
    if (vague.isEmpty()) {
      matter.stream()
          .mapToDouble(PairTable.Row::relativeError)
          .max()
          .ifPresent(
              worst -> review.commend("Every gain that matters is known to %.2g%%.", 100 * worst));
      return;
    }
    // The message names the pair whose error may move its output most.
    PairTable.Row worst =
        Collections.max(
            vague,
            Comparator.comparingDouble(
                row -> row.share() == 0 ? 0 : Math.abs(row.share()) * row.relativeError()));
    boolean useless =
        !pairs.knowsAny()
            && model
                .search()
                .filter(found -> found.candidates().get(0).simulationFit() >= Fit.USELESS)
                .isEmpty()
            && model.figures().modes().stream().noneMatch(ModeRow::isResonance);
    String pair =
        "from '%s' to '%s'".formatted(review.input(worst.input()), review.output(worst.output()));
    String size =
        worst.relativeError() < 1
            ? String.format(Locale.ROOT, "%.0f%%", 100 * worst.relativeError())
            : "more than its size";
    review.warn(
        useless ? Concern.MISLEADING : Concern.EXCITATION,
        "%s%s Move %s further, or hold it for longer, and record more.%s",
        model.figures().gains().isIdle(worst.output(), worst.input())
            ? "No effect " + pair + " was found, but the test could have hidden one that matters."
            : "The gain " + pair + " is uncertain by " + size + ".",
        vague.size() == 1
            ? ""
            : String.format(
                Locale.ROOT,
                " In all, %,d of the %,d pairs that may matter are in doubt, as gains.csv shows.",
                vague.size(),
                matter.size()),
        vague.size() == 1 ? "that input" : "each input",
        model.figures().areMostlyRinging() ? " The resonances do not depend on it." : "");
  }

  /** Names the first peak that is strong but unfounded, or visible but only roughly known. */
  private static void resonances(Review review) {
    // The poles beyond a model's lines only stand in for the modes there.
    Optional<LineEvidence> lines = review.model().find(LineEvidence.class);
    FrequencyBand measured = lines.map(found -> found.lines().span()).orElse(FrequencyBand.ALL);
    for (ModeRow row : review.model().figures().modes()) {
      Pole mode = row.mode();
      boolean vague =
          row.isResonance()
              && mode.strength() >= Pole.STRONG / 10
              && !(row.frequencyError() <= KNOWN_FREQUENCY * mode.frequency()
                  && row.dampingError() <= KNOWN_DAMPING * Math.abs(mode.damping()));
      boolean unfounded =
          mode.resonates()
              && mode.strength() >= Pole.STRONG
              && (row.kind() == ModeKind.SPURIOUS || row.kind() == ModeKind.UNEXCITED)
              && review.realize().band().contains(mode.frequency())
              && measured.contains(mode.frequency());
      boolean alias = lines.isPresent() && ModeClassifier.mayBeAlias(mode, review.channels().dt());
      if (vague || unfounded) {
        review.warn(
            Concern.EXCITATION,
            "The peak at %.4g %s %s.",
            mode.frequency(),
            review.channels().frequencyUnit(),
            alias
                ? "is so near half the sample rate that it may be an alias, and is not counted as a"
                    + " mode. Sample faster"
                : (unfounded
                        ? "is strong in the model, but the records do not support it"
                        : "is only roughly known")
                    + ". Drive the inputs there, and record more");
        return;
      }
    }
  }
}
