package hokalman.internal.identify;

import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.structure.FormSearch;
import hokalman.internal.structure.Leeway;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** Polishes a candidate for its free simulation, with no noise model. */
final class FreeRun {
  private FreeRun() {}

  /** Empty if it has no form, or one that costs too much. */
  static List<Trial> polish(Contest contest, Candidate start) {
    List<Form> forms =
        start instanceof Candidate.Realized realized
            ? contest.form(realized).stream().toList()
            : ((Candidate.Polished) start).forms();
    Polish polish =
        new Polish(
            contest.bench().signals(),
            forms.stream().noneMatch(form -> form.grows() || form.integrates()));
    int steps =
        (int)
            Math.min(
                FormSearch.FINAL_STEPS,
                2
                    * Likeliest.BUDGET
                    / forms.stream()
                        .mapToDouble(form -> Polish.cost(form, polish.data().samples()))
                        .sum());
    return forms.isEmpty() || steps < 3
        ? List.of()
        : List.of(
            contest.polish(
                new Candidate.Polished(
                    forms.stream()
                        .map(
                            form ->
                                polish
                                    .run(
                                        whitened(form, polish, contest.bench().leeway()),
                                        steps,
                                        Double.POSITIVE_INFINITY)
                                    .form())
                        .toList(),
                    false)));
  }

  /** With no noise filter to make up for a wrong start, that is chosen anew. */
  private static Form whitened(Form form, Polish polish, Leeway leeway) {
    Form white = form.withNoise(Collections.nCopies(form.outputs().size(), Arma.WHITE));
    return leeway.starts().stream()
        .map(white::withRest)
        .map(polish::solve)
        .min(Comparator.comparingDouble(Fitted::score))
        .orElseThrow()
        .form();
  }
}
