package hokalman.internal.report;

import hokalman.internal.pipeline.Gate;
import hokalman.internal.pipeline.Outcome;
import hokalman.internal.pipeline.Validation;
import java.util.ArrayList;
import java.util.List;

/** The short answer to "can I trust this model?", by rules of thumb, and what led to it. */
record Verdict(Level level, List<String> reasons) {
  private static final double GOOD_FIT = 80;
  private static final double POOR_FIT = 50;

  /** Each has a sign, so that colour is never the only cue. */
  enum Level {
    GOOD("good", "✓", "Nothing speaks against this model."),
    DOUBT("doubt", "!", "Check this model before you use it."),
    BAD("bad", "✕", "Do not rely on this model as it is.");

    final String cssClass;
    final String sign;
    final String advice;

    Level(String cssClass, String sign, String advice) {
      this.cssClass = cssClass;
      this.sign = sign;
      this.advice = advice;
    }
  }

  static Verdict of(Findings findings) {
    Outcome outcome = findings.outcome();
    List<String> reasons = new ArrayList<>();
    int failed = 0;
    for (Gate gate : findings.gates()) {
      failed += gate.passed() ? 0 : 1;
    }
    if (failed > 0) {
      reasons.add(Text.count(failed, "quality gate") + " failed.");
    }
    if (!outcome.stable()) {
      reasons.add("It is not stable.");
    }
    Level fit = fit(outcome);
    if (fit != Level.GOOD) {
      reasons.add(
          fit == Level.BAD
              ? "It fits the data poorly."
              : "It leaves part of the data unexplained.");
    }
    if (outcome.validation().isPresent() && !outcome.validation().get().untouched()) {
      reasons.add("Its fit is of samples that helped to make it, and may flatter it.");
    }
    if (!findings.warnings().isEmpty()) {
      reasons.add("The run gave " + Text.count(findings.warnings().size(), "warning") + ".");
    }
    if (reasons.isEmpty()) {
      return new Verdict(
          Level.GOOD,
          List.of(
              outcome.validation().isPresent()
                  ? "It is stable, follows samples that it has not seen, and raised no warning."
                  : "It is stable, reproduces the given response, and raised no warning."));
    }
    return new Verdict(failed > 0 || fit == Level.BAD ? Level.BAD : Level.DOUBT, reasons);
  }

  /** By the simulation if there is one, and else by the Markov parameters. */
  static Level fit(Outcome outcome) {
    double mean = 100 * (1 - outcome.markovError());
    double worst = mean;
    if (outcome.validation().isPresent()) {
      Validation validation = outcome.validation().get();
      mean = validation.fit().mean();
      worst = validation.fit().worst();
    }
    return worst >= GOOD_FIT ? Level.GOOD : mean >= POOR_FIT ? Level.DOUBT : Level.BAD;
  }
}
