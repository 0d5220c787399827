package hokalman.internal.report;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.identify.Estimation;
import hokalman.internal.identify.Outcome;
import hokalman.internal.realize.Decomposition;
import java.util.List;

/** How to load the model, and how to repeat the run. */
final class UseSection {
  private static final int MOST_NAMES = 40;
  private static final int LONGEST_COMMAND = 200_000;

  private static final String PYTHON =
      """
      import control, numpy
      m = numpy.load('model.npz')
      plant = control.ss(m['A'], m['B'], m['C'], m['D'], float(m['dt']))\
      """;

  private static final String MATLAB =
      """
      % In Octave, first: pkg load control
      m = load('model.mat');
      plant = ss(m.A, m.B, m.C, m.D, m.dt);\
      """;

  private UseSection() {}

  static void write(Html html, Findings findings) {
    html.paragraph(
        "The model is x[k+1] = A·x[k] + B·u[k], y[k] = C·x[k] + D·u[k], in the data's own units."
            + " Measured signals have offsets, which the files hold too: y = y_offset + the"
            + " response to (u − u_offset).");
    html.open("div", "columns");
    code(html, "Python", PYTHON);
    code(html, "MATLAB or Octave", MATLAB);
    html.close("div");
    if (findings.command().length() <= LONGEST_COMMAND) {
      code(html, "To repeat this run", findings.command());
    } else {
      html.paragraph("The command is too long to show. summary.json has the run's options.");
    }
    Outcome outcome = findings.outcome();
    html.markup("<dl>");
    fact(html, "Data", list(findings.sources(), 500));
    fact(html, "Inputs", list(outcome.plant().channels().inputs(), 100));
    fact(html, "Outputs", list(outcome.plant().channels().outputs(), 100));
    if (outcome.estimation().isPresent()) {
      Estimation estimation = outcome.estimation().get();
      fact(html, "Estimator", String.join(": ", estimation.settings(), estimation.reason()));
    }
    Decomposition decomposition = outcome.decomposition();
    HankelShape shape = decomposition.shape();
    fact(
        html,
        "Hankel matrix",
        String.join(
            ", ",
            Text.count(shape.rows(), "row"),
            Text.count(shape.columns(), "column"),
            decomposition.kernel().concat(" kernel"),
            Text.count(decomposition.powerIterations(), "power iteration")));
    html.close("dl");
  }

  private static void code(Html html, String title, String code) {
    html.open("div", "group").element("h3", title).element("pre", code).close("div");
  }

  private static void fact(Html html, String term, String value) {
    html.element("dt", term).element("dd", value);
  }

  private static String list(List<String> names, int longest) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < Math.min(MOST_NAMES, names.size()); i++) {
      text.append(i == 0 ? "" : ", ").append(Text.clip(names.get(i), longest));
    }
    if (names.size() > MOST_NAMES) {
      text.append(" and ").append(names.size() - MOST_NAMES).append(" more");
    }
    return text.toString();
  }
}
