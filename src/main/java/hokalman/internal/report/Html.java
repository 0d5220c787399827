package hokalman.internal.report;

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
