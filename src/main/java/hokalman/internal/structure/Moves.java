package hokalman.internal.structure;

import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Section;
import hokalman.internal.likelihood.Signals;
import hokalman.internal.linalg.Fourier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** The forms that differ from a fitted one in one respect, by kinds, the most promising first. */
final class Moves {
  /** Of links and sections, only this many of the weakest are tried without. */
  private static final int WEAKEST = 3;

  /** A rollout shows a pole settle if it lasts this many time constants. */
  private static final int SETTLES = 10;

  private final Signals data;
  private final Leeway leeway;
  private final Fitted from;
  private final Form form;
  private final Fourier fourier;

  Moves(Signals data, Leeway leeway, Fitted from, Fourier fourier) {
    this.data = data;
    this.leeway = leeway;
    this.from = from;
    this.form = from.form();
    this.fourier = fourier;
  }

  /** One more pole or pair. An input that drove nothing yet may come with any delay. */
  List<Form> growths() {
    List<Leftover.Proposal> proposals = new ArrayList<>();
    for (int input = 0; input < form.inputs(); input++) {
      proposals.addAll(proposals(from, input));
    }
    return proposals.stream()
        .sorted(Comparator.comparingDouble(each -> -each.gain()))
        .limit(form.inputs() + 1L)
        .map(each -> with(form, each))
        .toList();
  }

  /**
   * One input found again from nothing, given the fit without it: its old poles at their best
   * delay, or new ones.
   */
  List<Form> fresh(Fitted without, int input) {
    List<Form> forms = new ArrayList<>();
    Leftover leftover = new Leftover(data, without, input, fourier);
    form.sections().stream()
        .filter(section -> section.hears(input) && section.radius() <= 1)
        .map(section -> leftover.at(section.poles().get(0), 0, leeway.longestDelay()))
        .max(Comparator.comparingDouble(Leftover.Proposal::gain))
        .filter(best -> best.delay() != form.delays().get(input))
        .ifPresent(best -> forms.add(form.withDelay(input, best.delay())));
    if (form.outputs().size() == 1 && !form.rings()) {
      forms.add(with(without.form(), leftover.lag(data.longest(), 0, leeway.longestDelay())));
    }
    return forms;
  }

  /** A dead time and a short lag look much alike, and so do a dead time and a direct term. */
  List<Form> trades() {
    List<Form> forms = new ArrayList<>();
    for (int input = 0; input < form.inputs(); input++) {
      int delay = form.delays().get(input);
      for (int part :
          IntStream.of((delay + 3) / 4, (3 * delay + 3) / 4)
              .filter(each -> each > 0)
              .distinct()
              .toArray()) {
        forms.add(
            with(
                form,
                new Leftover.Proposal(input, new Complex(Math.exp(-1.0 / part)), delay - part, 0)));
      }
      if (delay > 0) {
        forms.add(form.withDelay(input, 0));
      }
      if (form.direct().contains(input) && delay > 0) {
        forms.add(toggled(input).withDelay(input, delay - 1));
      }
      if (!form.direct().contains(input) && form.hears(input)) {
        forms.add(toggled(input).withDelay(input, delay + 1));
      }
    }
    return forms;
  }

  /** An input's quickest poles may only be mimicking a dead time. */
  List<Form> unmasked(int input) {
    List<Section> own =
        form.sections().stream()
            .filter(section -> section.hears(input))
            .flatMap(section -> Forms.parts(section).stream())
            .sorted(Comparator.comparingDouble(Section::radius))
            .toList();
    if (own.size() < 2 || own.get(0).radius() >= 1 || own.get(0).rings()) {
      return List.of();
    }
    Section quickest = own.get(0);
    List<Section> kept =
        form.sections().stream()
            .flatMap(section -> Forms.parts(section).stream())
            .map(
                section ->
                    section.equals(quickest)
                        ? Forms.unlinked(section, form.outputs().size() == 1 ? input : -1)
                        : section)
            .filter(section -> !section.links().isEmpty())
            .toList();
    long lag = Math.round(Math.min(leeway.longestDelay(), -1 / Math.log(quickest.radius())));
    return List.of(
        form.withSections(kept)
            .withDirect(form.direct().stream().filter(each -> each != input).toList())
            .withDelay(
                input, (int) Math.min(leeway.longestDelay(), form.delays().get(input) + lag)));
  }

  List<Form> directs() {
    List<Form> forms =
        new ArrayList<>(IntStream.range(0, form.inputs()).mapToObj(this::toggled).toList());
    if (form.inputs() > 1 && form.direct().isEmpty()) {
      forms.add(0, form.withDirect(IntStream.range(0, form.inputs()).boxed().toList()));
    }
    return forms;
  }

  List<Form> starts() {
    Form white = form.withNoise(Collections.nCopies(form.outputs().size(), Arma.WHITE));
    // From a wrong start, the noise filter may be standing in for the free response.
    return Stream.of(form, white)
        .distinct()
        .flatMap(
            each ->
                leeway.starts().stream()
                    .filter(start -> !start.equals(form.rest()))
                    .map(each::withRest))
        .toList();
  }

  /**
   * A pole too slow for the rollouts to see it settle may be an integrator, and the other way
   * round. One that grows may decay.
   */
  List<Form> integrators() {
    List<Form> forms = new ArrayList<>();
    for (int k = 0; k < form.sections().size(); k++) {
      Section section = form.sections().get(k);
      if (section.fixed()) {
        forms.add(
            form.replacing(k, new Section(1, 0.1 / data.longest(), 0, false, section.links())));
      } else if (section.radius() > 1 && section.order() == 1) {
        forms.add(form.replacing(k, Forms.single(section, 1 / (1 - section.a0()))));
      }
      if (!section.fixed()
          && section.order() == 1
          && Math.abs(section.a0()) * data.longest() < SETTLES
          && !form.integrates()) {
        forms.add(form.replacing(k, new Section(1, 0, 0, true, section.links())));
      }
    }
    return forms;
  }

  /** Slow poles may only be following a drift, and the noise filter then has none to take over. */
  List<Form> drifts() {
    List<Section> quick =
        form.sections().stream()
            .flatMap(section -> Forms.parts(section).stream())
            .filter(section -> !isSlow(section, data))
            .toList();
    return form.noise().stream().allMatch(noise -> noise.size() == 0)
        ? List.of()
        : List.of(
            form.withSections(quick)
                .withNoise(Collections.nCopies(form.outputs().size(), NoiseSearch.DRIFT)));
  }

  static boolean isSlow(Section section, Signals data) {
    return section.poles().get(0).subtract(1).abs() * data.longest() < SETTLES
        || (section.radius() > 1 && !section.rings());
  }

  /** Without a weak section or link, or with one pole for two that do not ring. */
  List<Form> cuts() {
    record Cut(double evidence, Form form) {}
    List<Cut> cuts = new ArrayList<>();
    List<Form> halved = new ArrayList<>();
    for (int k = 0; k < form.sections().size(); k++) {
      Section section = form.sections().get(k);
      cuts.add(
          new Cut(
              from.evidence(k, -1) / section.order() / section.links().size(), form.replacing(k)));
      for (int l = 0;
          l < section.links().size() && section.links().size() > 1 && form.outputs().size() == 1;
          l++) {
        List<Section.Link> others = new ArrayList<>(section.links());
        others.remove(l);
        cuts.add(
            new Cut(
                from.evidence(k, l) / section.order(),
                form.replacing(k, section.with(List.copyOf(others)))));
      }
      if (section.order() == 2 && section.a1() * section.a1() > section.a0()) {
        halved.add(form.replacing(k, Forms.single(section, section.poles().get(0).getReal())));
      }
    }
    Form lean = from.pruned(Math.log(data.samples())).form();
    return Stream.of(
            Stream.of(lean).filter(each -> each.sections().size() < form.sections().size() - 1),
            cuts.stream()
                .sorted(Comparator.comparingDouble(Cut::evidence))
                .limit(WEAKEST)
                .map(Cut::form),
            halved.stream().limit(WEAKEST))
        .flatMap(each -> each)
        .toList();
  }

  /** One output's inputs may share a pole, and an input may drive another's. */
  List<Form> sharings() {
    List<Form> forms = new ArrayList<>();
    List<Section> sections = form.sections();
    for (int k = 0; k < sections.size() && form.outputs().size() == 1; k++) {
      Section section = sections.get(k);
      for (int l = k + 1; l < sections.size(); l++) {
        Section other = sections.get(l);
        if (other.order() == section.order()
            && !Forms.inputs(other).equals(Forms.inputs(section))
            && Forms.distance(section, other, data.longest()) < 0.5) {
          Section kept = other.fixed() ? other : section;
          forms.add(
              form.replacing(l)
                  .replacing(
                      k,
                      Forms.linked(
                          Forms.linked(kept, Forms.inputs(other)), Forms.inputs(section))));
        }
      }
      for (int input = 0; input < form.inputs(); input++) {
        if (!section.hears(input)) {
          forms.add(form.replacing(k, Forms.linked(section, List.of(input))));
        }
      }
    }
    return forms;
  }

  private List<Leftover.Proposal> proposals(Fitted fit, int input) {
    Leftover leftover = new Leftover(data, fit, input, fourier);
    int delay = fit.form().delays().get(input);
    boolean placed = fit.form().sections().stream().anyMatch(section -> section.hears(input));
    int last = placed ? delay : leeway.longestDelay();
    return List.of(
        leftover.lag(data.longest(), delay, last),
        leftover.at(leftover.resonance(delay), delay, last));
  }

  private Form with(Form base, Leftover.Proposal proposal) {
    Section section = Section.of(proposal.pole(), List.of(Section.Link.of(proposal.input())));
    List<Integer> all =
        IntStream.range(0, form.inputs())
            .filter(
                j ->
                    form.outputs().size() > 1
                        || (section.rings()
                            && base.sections().stream()
                                .anyMatch(each -> each.rings() && each.hears(j))))
            .boxed()
            .toList();
    return base.adding(Forms.linked(section, all)).withDelay(proposal.input(), proposal.delay());
  }

  private Form toggled(int input) {
    return form.withDirect(
        IntStream.range(0, form.inputs())
            .filter(each -> form.direct().contains(each) != (each == input))
            .boxed()
            .toList());
  }
}
