package hokalman.internal.report;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.ModeTable;
import hokalman.internal.identify.Result;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Wording;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.report.Verdict.Level;
import java.util.List;

/** The first screen: the verdict, the figures behind it, the gates and the warnings. */
final class Overview {
  private static final int MOST_WARNINGS = 100;
  private static final int LONGEST_MESSAGE = 2000;

  private Overview() {}

  static void write(Html html, Result result, Provenance provenance, Accuracy accuracy) {
    Assessment assessment = result.assessment();
    html.markup("<header>").element("h1", "Model of " + sources(provenance));
    html.paragraph(dimensions(assessment)).close("header");
    Verdict verdict = Verdict.of(result, provenance, accuracy);
    html.open("div", "verdict " + verdict.level().cssClass);
    note(html, verdict.level(), verdict.level().advice, String.join(" ", verdict.reasons()));
    html.close("div").open("div", "tiles");
    order(html, assessment, provenance.wording());
    fit(html, assessment, accuracy);
    stability(html, assessment);
    modes(html, assessment);
    html.close("div").open("ul", "notes");
    for (Gate gate : result.gates()) {
      String lead = "Gate " + gate.name() + (gate.passed() ? " passed." : " failed.");
      item(html, gate.passed() ? Level.GOOD : Level.BAD, lead, gate.message());
    }
    List<String> warnings = result.warningsIn(provenance.wording());
    for (String warning : warnings.subList(0, Math.min(MOST_WARNINGS, warnings.size()))) {
      item(html, Level.DOUBT, "Warning.", warning);
    }
    if (warnings.size() > MOST_WARNINGS) {
      item(html, Level.DOUBT, "More warnings.", "summary.json has all " + warnings.size() + ".");
    }
    html.close("ul");
  }

  /** The first source without its folders, and how many follow. */
  static String sources(Provenance provenance) {
    List<String> sources = provenance.sources();
    if (sources.isEmpty()) {
      return "the given data";
    }
    String first = sources.get(0);
    String name = Text.clip(first.substring(first.lastIndexOf('/', first.length() - 2) + 1), 70);
    return sources.size() == 1 ? name : name + " and " + (sources.size() - 1) + " more";
  }

  private static String dimensions(Assessment assessment) {
    Channels channels = assessment.plant().channels();
    return String.join(
        " · ",
        Phrase.count(channels.inputs().size(), "input"),
        Phrase.count(channels.outputs().size(), "output"),
        channels.timed()
            ? "sampled at " + Text.number(1 / channels.dt(), 6) + " Hz"
            : "no sample time given, so time is in samples",
        Phrase.count(assessment.markov().horizon(), "Markov parameter"));
  }

  private static void order(Html html, Assessment assessment, Wording wording) {
    OrderChoice choice = assessment.decomposition().choice();
    tile(
        html,
        choice.doubtful() ? Level.DOUBT.cssClass : "plain",
        "Order",
        Integer.toString(assessment.plant().system().order()),
        sentence(choice.reason().in(wording)));
  }

  private static void fit(Html html, Assessment assessment, Accuracy accuracy) {
    boolean simulated = assessment.validation().isPresent();
    String note =
        simulated
            ? "In free simulation, on " + assessment.validation().get().samples() + "."
            : "Against the response that the model was made from, with no samples held out.";
    int outputs = assessment.markov().outputs();
    if (simulated && outputs > 1) {
      note +=
          " Worst output: "
              + accuracy.worstName()
              + ", "
              + FitSection.percent(accuracy.worst())
              + ".";
    } else if (!simulated && outputs * assessment.markov().inputs() > 1) {
      note +=
          " Worst pair: "
              + accuracy.worstName()
              + ", "
              + Text.percent(100 - accuracy.worst())
              + ".";
    }
    tile(
        html,
        accuracy.level().cssClass,
        simulated ? "Fit" : "Response error",
        simulated
            ? FitSection.percent(accuracy.overall())
            : Text.percent(100 * assessment.markovError()),
        note);
  }

  private static void stability(Html html, Assessment assessment) {
    double radius = assessment.spectralRadius();
    // Enough digits to tell the radius from 1.
    int digits = (int) Math.min(17, 3 - Math.log10(Math.min(0.1, Math.abs(1 - radius))));
    tile(
        html,
        (assessment.stable() ? Level.GOOD : Level.DOUBT).cssClass,
        "Stability",
        assessment.stable() ? "Stable" : "Not stable",
        "The outermost pole has radius "
            + Text.number(radius, digits)
            + (assessment.stable() ? ", inside the unit circle." : "."));
  }

  private static void modes(Html html, Assessment assessment) {
    int consistent = 0;
    for (ModeTable.Row row : assessment.modes().rows()) {
      consistent += row.consistent() ? 1 : 0;
    }
    tile(
        html,
        "plain",
        "Consistent modes",
        consistent + " of " + assessment.modes().rows().size(),
        "These stay in place when the order changes, as physical modes do.");
  }

  private static String sentence(String clause) {
    return clause.isEmpty()
        ? ""
        : Character.toUpperCase(clause.charAt(0)) + clause.substring(1) + ".";
  }

  private static void tile(Html html, String level, String title, String value, String note) {
    html.open("div", level).element("span", title).element("b", value);
    html.paragraph(Text.clip(note, LONGEST_MESSAGE)).close("div");
  }

  private static void item(Html html, Level level, String lead, String message) {
    html.open("li", level.cssClass);
    note(html, level, lead, message);
    html.close("li");
  }

  private static void note(Html html, Level level, String lead, String message) {
    html.element("i", level.sign).markup("<p>").element("b", lead).markup(" ");
    html.text(Text.clip(message, LONGEST_MESSAGE)).close("p");
  }
}
