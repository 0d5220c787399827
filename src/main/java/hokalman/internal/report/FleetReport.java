package hokalman.internal.report;

import hokalman.internal.assess.Verdict;
import hokalman.internal.fleet.AssetSummary;
import hokalman.internal.fleet.Fleet;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.fleet.Trend;
import hokalman.internal.gate.Gate;
import hokalman.internal.io.storage.Names;
import hokalman.internal.present.FleetFacts;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Wording;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A fleet on one page, whose size does not grow with the members: who needs attention first. */
public final class FleetReport {
  private static final int MOST_URGENT = 10;
  private static final int MOST_ROWS = 1000;

  private static final String QUIET = "Nothing needs attention.";

  private final Fleet fleet;

  /** The members' indices, those that need attention first. */
  private final List<Integer> ranked;

  private FleetReport(Fleet fleet) {
    this.fleet = fleet;
    ranked =
        IntStream.range(0, fleet.members().size())
            .boxed()
            .sorted(Comparator.comparingInt(k -> -urgency(fleet.members().get(k))))
            .toList();
  }

  /** Writes the page as UTF-8 and leaves the stream open. */
  public static void write(OutputStream out, Fleet fleet, Provenance provenance)
      throws IOException {
    FleetReport page = new FleetReport(fleet);
    List<AssetSummary> assets = fleet.summaries(provenance.wording());
    String title = "Fleet of " + Overview.sources(provenance);
    Report.page(
        out,
        title,
        html -> page.overview(html, title, assets, provenance.wording()),
        List.of(
            new Report.Chapter(
                "tracks", "Modes over time", html -> AssetSection.charts(html, assets)),
            new Report.Chapter("members", "Members", page::members),
            new Report.Chapter(
                "run",
                "This run",
                html -> {
                  Overview.notes(html, List.of(), fleet.warnings(), provenance.wording());
                  UseSection.repeat(html, provenance);
                })),
        provenance);
  }

  /** The page of a trend. */
  public static void write(OutputStream out, Trend trend, Verdict verdict, Provenance provenance)
      throws IOException {
    List<AssetSummary> assets = trend.summaries();
    String title = "Trend of " + Phrase.count(trend.runs().size(), "run");
    Report.page(
        out,
        title,
        html -> {
          html.markup("<header>")
              .element("h1", title)
              .paragraph(
                  Text.clip(trend.runs().get(0), 200)
                      + " to "
                      + Text.clip(trend.runs().get(trend.runs().size() - 1), 200))
              .close("header");
          Overview.verdict(
              html,
              verdict.grade() == Verdict.Grade.GOOD ? QUIET : "Look at these.",
              verdict,
              provenance.wording());
          AssetSection.table(html, assets);
        },
        List.of(
            new Report.Chapter(
                "tracks", "Modes over time", html -> AssetSection.charts(html, assets)),
            new Report.Chapter("run", "This run", html -> UseSection.repeat(html, provenance))),
        provenance);
  }

  private static int urgency(MemberRow member) {
    if (member.hasFailed() || !member.broken().isEmpty()) {
      return member.hasFailed() ? 3 : 4;
    }
    return member.grade() == Verdict.Grade.BAD ? 2 : member.grade() == Verdict.Grade.CHECK ? 1 : 0;
  }

  private void overview(Html html, String title, List<AssetSummary> assets, Wording wording) {
    html.markup("<header>").element("h1", title);
    html.paragraph("Members: " + FleetFacts.members(fleet).remark());
    html.close("header");
    Verdict verdict = fleet.verdict();
    if (fleet.passed()) {
      Overview.verdict(
          html,
          verdict.grade() == Verdict.Grade.GOOD ? QUIET : "Every gate passed, but look at these.",
          verdict,
          wording);
    } else {
      List<String> alarmed =
          fleet.alarms().stream()
              .map(alarm -> alarm.track().asset())
              .filter(asset -> !asset.isEmpty())
              .distinct()
              .toList();
      Stream<Phrase> failures =
          fleet.gates().stream()
              .filter(gate -> !gate.passed())
              .map(gate -> Phrase.of("%s", gate.message()));
      Stream<Phrase> doubts =
          verdict.reasons().stream().filter(reason -> verdict.grade() != Verdict.Grade.GOOD);
      Overview.verdict(
          html,
          fleet.alarms().isEmpty()
              ? "A gate failed."
              : "Alarm: a mode%s has changed."
                  .formatted(alarmed.isEmpty() ? "" : " of " + Text.clip(Names.list(alarmed), 200)),
          new Verdict(Verdict.Grade.BAD, Stream.concat(failures, doubts).toList()),
          wording);
    }
    if (assets.stream().anyMatch(asset -> !asset.name().isEmpty())) {
      AssetSection.table(html, assets);
    }
    Overview.notes(html, fleet.gates().stream().filter(Gate::passed).toList(), List.of(), wording);
    // Where tracks were checked, doubts of single members come after what those found.
    int least = assets.stream().anyMatch(asset -> asset.detectable() > 0) ? 1 : 0;
    List<Integer> urgent =
        ranked.stream().filter(k -> urgency(fleet.members().get(k)) > least).toList();
    if (!urgent.isEmpty()) {
      html.element(
          "h3",
          "Look first at" + (urgent.size() > MOST_URGENT ? " these, of " + urgent.size() : ""));
      table(html, urgent.stream().limit(MOST_URGENT));
    }
  }

  private void members(Html html) {
    html.paragraph(
        "Press a heading to sort."
            + (ranked.size() > MOST_ROWS
                ? " These are the "
                    + Phrase.count(MOST_ROWS, "member")
                    + " that need attention most. fleet.csv has all."
                : ""));
    table(html, ranked.stream().limit(MOST_ROWS));
  }

  private void table(Html html, Stream<Integer> places) {
    html.open("div", "members");
    html.table(
        List.of("No.", "Member", "Status", "Verdict", "Order", "Modes", "Fit (%)", "Message"),
        places.map(
            k -> {
              MemberRow member = fleet.members().get(k);
              return List.of(
                  Integer.toString(k + 1),
                  Text.clip(member.name(), 80),
                  member.status(),
                  member.verdict(),
                  member.hasFailed() ? "" : Integer.toString(member.order()),
                  member.hasFailed() ? "" : Integer.toString(member.observed().modes().size()),
                  Double.isNaN(member.fit()) ? "" : Text.fixed(member.fit(), 1),
                  member.message());
            }));
    html.close("div");
  }
}
