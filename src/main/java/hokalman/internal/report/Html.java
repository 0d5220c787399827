package hokalman.internal.report;

import java.util.List;
import java.util.stream.Stream;

/** A piece of the page. Every method but {@link #markup} escapes what it is given. */
final class Html {
  /** The width in pixels that the charts of one row share. */
  static final int WIDTH = 1140;

  private final StringBuilder out = new StringBuilder();

  /** For constants only. */
  Html markup(String markup) {
    out.append(markup);
    return this;
  }

  Html text(String text) {
    return markup(Text.escape(text));
  }

  Html open(String tag, String cssClass) {
    return markup("<").markup(tag).markup(" class=\"").text(cssClass).markup("\">");
  }

  Html close(String tag) {
    return markup("</").markup(tag).markup(">");
  }

  Html element(String tag, String text) {
    return markup("<").markup(tag).markup(">").text(text).close(tag);
  }

  Html element(String tag, String cssClass, String text) {
    return open(tag, cssClass).text(text).close(tag);
  }

  Html paragraph(String text) {
    return element("p", text);
  }

  /** A table of texts. A row's first cell is its label, and the rest are figures. */
  Html table(List<String> heads, Stream<List<String>> rows) {
    markup("<div class=\"scroll\" tabindex=\"0\"><table class=\"figures\"><thead><tr>");
    heads.forEach(head -> element("th", head));
    markup("</tr></thead><tbody>");
    rows.forEach(
        row -> {
          markup("<tr>");
          row.forEach(cell -> element("td", cell));
          close("tr");
        });
    return markup("</tbody></table></div>");
  }

  /** Charts in rows of up to three, which share the page's width. */
  Html grid(List<Chart> charts, int height) {
    int columns = charts.size() == 4 ? 2 : Math.min(3, charts.size());
    for (int first = 0; first < charts.size(); first += columns) {
      row(
          charts.stream()
              .skip(first)
              .limit(columns)
              .map(chart -> chart.size(WIDTH / columns, height))
              .toArray(Chart[]::new));
    }
    return this;
  }

  /** Charts side by side, or below each other in a narrow window. */
  Html row(Chart... charts) {
    open("div", "row");
    for (Chart chart : charts) {
      chart.draw(out, true);
    }
    return close("div");
  }

  @Override
  public String toString() {
    return out.toString();
  }
}
