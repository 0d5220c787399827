package hokalman.internal.report;

import hokalman.internal.assess.ContinuousEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.present.Fact;
import hokalman.internal.problem.Listing;
import java.util.List;

/** How to load the model, and how to repeat the run. */
final class UseSection {
  private static final int MOST_SOURCES = 40;
  private static final int LONGEST_DETAIL = 10_000;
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

  private static final String PYTHON_CONTINUOUS =
      """
      plant = control.ss(*(m['continuous_' + name] for name in 'ABCD'))
      delays = (m['continuous_output_delays'][:, None] + m['continuous_input_delays']
                + m['continuous_pair_delays'])\
      """;

  private static final String MATLAB_CONTINUOUS =
      """
      plant = ss(m.continuous_A, m.continuous_B, m.continuous_C, m.continuous_D);
      delays = m.continuous_output_delays + m.continuous_input_delays' ...
               + m.continuous_pair_delays;\
      """;

  private UseSection() {}

  static void write(Html html, Identified model, List<Fact> facts, Provenance provenance) {
    if (model.hasInputs()) {
      html.paragraph(
          "The model is x[k+1] = A·x[k] + B·u[k], y[k] = C·x[k] + D·u[k], in the data's own units."
              + " Measured signals have offsets, which the files hold too: y = y_offset + the"
              + " response to (u − u_offset).");
      html.open("div", "columns");
      code(html, "Python", PYTHON);
      code(html, "MATLAB or Octave", MATLAB);
      html.close("div");
      model.find(ContinuousEvidence.class).ifPresent(found -> continuous(html, found));
    } else {
      html.paragraph(
          "modes.csv lists the modes. The model files hold their shapes, as mode_shapes, and the"
              + " noise model.");
    }
    repeat(html, provenance);
    html.markup("<dl>");
    detail(html, "Data", Listing.some(provenance.sources(), MOST_SOURCES));
    facts.stream()
        .filter(fact -> fact.place() == Fact.Place.DETAIL)
        .forEach(fact -> detail(html, fact.label(), fact.remark()));
    html.close("dl");
  }

  private static void continuous(Html html, ContinuousEvidence found) {
    if (found.model() == null) {
      html.paragraph("The model has no continuous-time form. " + found.reason());
      return;
    }
    html.paragraph(
        "The continuous-time model gives the same samples if its inputs are held between them. If"
            + " the data's were not, as in a measured frequency response, it leads by about half a"
            + " sample. Its matrices leave out the dead times, which delays gives for each pair, in"
            + " seconds.");
    html.open("div", "columns");
    code(html, "Python, in continuous time", PYTHON_CONTINUOUS);
    code(html, "MATLAB or Octave, in continuous time", MATLAB_CONTINUOUS);
    html.close("div");
  }

  static void repeat(Html html, Provenance provenance) {
    if (provenance.command().length() <= LONGEST_COMMAND) {
      code(html, "To repeat this run", provenance.command());
    } else {
      html.paragraph("The command is too long to show. summary.json has the run's options.");
    }
  }

  private static void code(Html html, String title, String code) {
    html.open("div", "group").element("h3", title).element("pre", code).close("div");
  }

  private static void detail(Html html, String term, String text) {
    html.element("dt", term).element("dd", Text.clip(text, LONGEST_DETAIL));
  }
}
