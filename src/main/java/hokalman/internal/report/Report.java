package hokalman.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.identify.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** The page by which an engineer judges a model: one HTML file that needs no network. */
public final class Report {
  private Report() {}

  private record Section(String id, String title, Consumer<Html> body) {
    String html() {
      Html html = new Html();
      try {
        body.accept(html);
      } catch (ArithmeticException e) {
        // The model is worth having even where a plot of it overflows.
        html = new Html().paragraph("This part could not be computed: " + e.getMessage() + ".");
      }
      return new Html()
          .markup("\n<section id=\"")
          .text(id)
          .markup("\">")
          .element("h2", title)
          .markup(html.toString())
          .close("section")
          .toString();
    }
  }

  /** Writes the page as UTF-8 and leaves the stream open. The same findings give the same bytes. */
  public static void write(OutputStream out, Findings findings) throws IOException {
    Axes axes = Axes.of(findings.outcome());
    Responses responses = new Responses(findings.outcome(), axes);
    List<Section> sections = sections(findings, axes, responses);
    List<String> bodies = sections.parallelStream().map(Section::html).toList();
    String script = resource("report.js");
    Html page = new Html();
    page.markup("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n")
        .markup("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';")
        .markup(" img-src data:; style-src 'unsafe-inline'; script-src 'sha256-")
        .markup(digest(script))
        .markup("'\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n")
        .markup("<link rel=\"icon\" href=\"data:,\">\n")
        .element("title", "Model of " + Overview.sources(findings))
        .markup("\n<style>\n")
        .markup(resource("report.css"))
        .markup("</style></head>\n<body><main>");
    Overview.write(page, findings, Accuracy.of(findings.outcome(), responses));
    page.markup("<nav>");
    for (Section section : sections) {
      page.markup("<a href=\"#").text(section.id).markup("\">").text(section.title).close("a");
    }
    page.close("nav");
    bodies.forEach(page::markup);
    page.element("footer", "Written by hokalman ".concat(findings.version()))
        .markup("</main><div id=\"tip\" hidden></div>\n<script>")
        .markup(script)
        .markup("</script></body></html>\n");
    out.write(page.toString().getBytes(UTF_8));
    out.flush();
  }

  private static List<Section> sections(Findings findings, Axes axes, Responses responses) {
    Outcome outcome = findings.outcome();
    List<Section> sections = new ArrayList<>();
    sections.add(new Section("order", "Order", html -> OrderSection.write(html, outcome)));
    if (outcome.validation().isPresent()) {
      sections.add(
          new Section("fit", "Simulation", html -> new FitSection(outcome, axes).write(html)));
    }
    sections.add(
        new Section(
            "responses",
            "Responses",
            html -> new ResponseSection(outcome, axes, responses).write(html)));
    sections.add(
        new Section(
            "modes", "Modes", html -> new ModeSection(outcome, axes, responses).write(html)));
    sections.add(new Section("use", "Using the model", html -> UseSection.write(html, findings)));
    return sections;
  }

  /** With line ends as a browser reads them, since the script's digest must match. */
  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }

  private static String digest(String script) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(script.getBytes(UTF_8));
      return Base64.getEncoder().encodeToString(digest);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
