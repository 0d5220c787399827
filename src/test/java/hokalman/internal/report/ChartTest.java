package hokalman.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Base64;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.xml.sax.InputSource;

class ChartTest {
  private static Document parse(String svg) throws Exception {
    return DocumentBuilderFactory.newDefaultInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(svg)));
  }

  private static List<String> labels(Axis axis, double... data) {
    return new Scale(axis, DoubleStream.of(data), 0)
        .ticks(6).stream().map(Scale.Tick::label).toList();
  }

  @Test
  void ticksAreRoundNumbers() {
    assertThat(labels(Axis.linear(""), -0.1, 0.35))
        .containsExactly("−0.1", "0", "0.1", "0.2", "0.3");
    assertThat(labels(Axis.whole(""), 1, 3)).containsExactly("1", "2", "3");
    assertThat(labels(Axis.linear(""), 0, 1e200)).contains("0", "2e199", "1e200");
    assertThat(labels(Axis.log(""), 0, 1e-6, 0.1)).startsWith("1e−6").endsWith("0.01", "0.1");
    assertThat(labels(Axis.log(""), 1, 20)).containsExactly("1", "2", "5", "10", "20");
  }

  @Test
  void pointsLieWhereTheAxesSay() {
    String svg =
        new Chart("", Axis.linear("").between(0, 4), Axis.log("").between(1, 100))
            .size(486, 289)
            .add(Series.points("a", new double[] {1, 4}, new double[] {10, 100}))
            .svg();
    assertThat(svg).contains("viewBox=\"0 0 4000 2000\"", "M1000 1000h0M4000 0h0");
  }

  @Test
  void hostileTextStaysText() throws Exception {
    String name = "</text><script>\"'&";
    Document svg =
        parse(
            new Chart(name + "\0\ud800", Axis.linear(name), Axis.linear(name))
                .add(Series.line(name, new double[] {0, 1}, new double[] {0, 1}))
                .svg());
    assertThat(svg.getElementsByTagName("script").getLength()).isZero();
    assertThat(svg.getDocumentElement().getTextContent()).contains(name);
  }

  @Test
  void aMillionPointsKeepTheirPeaks() {
    double[] x = IntStream.range(0, 1_000_000).asDoubleStream().toArray();
    double[] y = new double[x.length];
    y[123_457] = 7;
    y[123_458] = -3;
    StringBuilder svg = new StringBuilder();
    new Chart("", Axis.linear(""), Axis.linear("")).add(Series.line("a", x, y)).draw(svg, true);
    String encoded = svg.toString().replaceAll("(?s).*data-points=\"([^\"]*)\".*", "$1");
    DoubleBuffer buffer = ByteBuffer.wrap(Base64.getDecoder().decode(encoded)).asDoubleBuffer();
    double[] points = new double[buffer.remaining()];
    buffer.get(points);
    assertThat(points).containsSequence(123_457, 7, 123_458, -3);
    assertThat(svg.length()).isLessThan(40_000);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1, 1e200, 1e-200, 1e304, 4.9e-324, 1.7e308, Double.NaN, 1 / 0.0})
  void anyValueGivesAValidDrawing(double value) throws Exception {
    for (Axis axis : List.of(Axis.linear(""), Axis.whole(""), Axis.log(""))) {
      for (double other : new double[] {value, -value, Math.nextUp(value), 1}) {
        double[] values = {value, other};
        String svg =
            new Chart("", axis, axis)
                .add(Series.line("a", values, values).with(Series.Marker.RING))
                .horizontal("b", value, Series.Colour.GREY)
                .svg();
        parse(svg);
        assertThat(svg).doesNotContain("NaN", "Infinity").hasSizeLessThan(6000);
      }
    }
  }
}
