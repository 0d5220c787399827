package hokalman.internal.report;

import hokalman.internal.assess.Gate;
import hokalman.internal.identify.Outcome;
import java.util.ArrayList;
import java.util.List;

/** The short answer to "can I trust this model?", by rules of thumb, and what led to it. */
record Verdict(Level level, List<String> reasons) {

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

  static Verdict of(Findings findings, Accuracy accuracy) {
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
    Level fit = accuracy.level();
    if (fit != Level.GOOD) {
      reasons.add(
          fit == Level.BAD
              ? "It fits the data poorly."
              : "It leaves part of the data unexplained.");
    }

    if (!findings.warnings().isEmpty()) {
      reasons.add("The run gave " + Text.count(findings.warnings().size(), "warning") + ".");
    }
    Level level =
        failed > 0 || fit == Level.BAD ? Level.BAD : reasons.isEmpty() ? Level.GOOD : Level.DOUBT;
    if (level == Level.GOOD) {
      reasons.add("It is stable, follows the data, and raised no warning.");
    }
    if (level != Level.BAD
        && outcome.validation().isPresent()
        && !outcome.validation().get().untouched()) {
      reasons.add("For a test on fresh samples, give --validation.");
    }
    return new Verdict(level, reasons);
  }
}
