package hokalman.internal.report;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Gate;
import hokalman.internal.identify.Result;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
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

  static Verdict of(Result result, Provenance provenance, Accuracy accuracy) {
    Assessment assessment = result.assessment();
    List<String> reasons = new ArrayList<>();
    int failed = 0;
    for (Gate gate : result.gates()) {
      failed += gate.passed() ? 0 : 1;
    }
    if (failed > 0) {
      reasons.add(Phrase.count(failed, "quality gate") + " failed.");
    }
    if (!assessment.stable()) {
      reasons.add("It is not stable.");
    }
    Level fit = accuracy.level();
    if (fit != Level.GOOD) {
      reasons.add(
          fit == Level.BAD
              ? "It fits the data poorly."
              : "It leaves part of the data unexplained.");
    }

    if (!result.warningsIn(provenance.wording()).isEmpty()) {
      reasons.add(
          "The run gave "
              + Phrase.count(result.warningsIn(provenance.wording()).size(), "warning")
              + ".");
    }
    Level level =
        failed > 0 || fit == Level.BAD ? Level.BAD : reasons.isEmpty() ? Level.GOOD : Level.DOUBT;
    if (level == Level.GOOD) {
      reasons.add("It is stable, follows the data, and raised no warning.");
    }
    if (level != Level.BAD
        && assessment.validation().isPresent()
        && !assessment.validation().get().untouched()) {
      reasons.add(
          "For a test on fresh samples, give "
              + provenance.wording().of(Setting.VALIDATION, "")
              + ".");
    }
    return new Verdict(level, reasons);
  }
}
