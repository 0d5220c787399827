package hokalman.internal.structure;

import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.likelihood.Section;
import hokalman.internal.likelihood.Signals;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.linalg.Fourier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * Finds the likeliest form of some outputs. It changes one thing at a time, polishes, and keeps the
 * change if the score falls, until no change does or its budget of work is spent.
 */
public final class FormSearch {
  /** The most Gauss-Newton steps for a changed form, and for the one that is kept. */
  private static final int STEPS = 15;

  public static final int FINAL_STEPS = 60;

  /** A fall in the score by less than this is no evidence, and might be undone by the next move. */
  private static final double WORTHWHILE = 0.5;

  private final Polish polish;
  private final Leeway leeway;
  private final double budget;
  private final Fourier fourier;
  private final List<Solution> tried = new ArrayList<>();
  private double otherWork;
  private Fitted best;

  /** {@code budget} is in the units of {@link Polish#work}. */
  public FormSearch(Signals data, Leeway leeway, Form start, double budget) {
    this.polish = new Polish(data, leeway.stable());
    this.leeway = leeway;
    this.budget = budget;
    this.fourier = Fourier.atLeast(data.samples() + data.longest());
    this.best = polish.run(start, steps(start, STEPS), Double.POSITIVE_INFINITY);
  }

  public Fitted best() {
    return best;
  }

  public Polish polish() {
    return polish;
  }

  /** Every form that was fitted on the way. */
  public List<Solution> tried() {
    return List.copyOf(tried);
  }

  public double work() {
    return polish.work() + otherWork;
  }

  /** Whether the score is so near another that dropping needless parameters might get under it. */
  public boolean mayReach(double score) {
    Form form = best.form();
    return best.score()
            < score + (2 + form.order() * form.inputs()) * Math.log(polish.data().samples())
        && Math.abs(best.score() - score) > WORTHWHILE;
  }

  /** Moves until nothing helps. What is likely to gain most is tried again first. */
  public FormSearch descend() {
    List<BooleanSupplier> kinds =
        leeway.orderIsGiven()
            ? List.of(this::noise, this::restart, () -> any(Moves::directs))
            : List.of(
                this::grow,
                this::slide,
                this::noise,
                this::restart,
                () -> any(Moves::directs),
                () -> any(Moves::cuts),
                () -> any(Moves::sharings),
                () -> any(Moves::integrators),
                () -> any(Moves::drifts),
                () -> any(Moves::trades),
                this::refind);
    if (best.form().rings() && canAfford(best.form())) {
      // A force that was not measured rings too, and more poles would take its noise for signal.
      noise();
    }
    for (int kind = 0, idle = 0;
        idle < kinds.size() && canAfford(best.form()) && Double.isFinite(best.score());
        kind = (kind + 1) % kinds.size()) {
      idle = kinds.get(kind).getAsBoolean() ? 0 : idle + 1;
    }
    settle(best.form());
    if (best.form().grows()) {
      // A seed may grow from the start, and no small step then finds that it need not.
      settle(Forms.mirrored(best.form()));
    }
    return this;
  }

  private void settle(Form form) {
    Fitted settled = polish.run(form, steps(form, FINAL_STEPS), Double.POSITIVE_INFINITY);
    best = settled.score() <= best.score() ? settled : best;
  }

  /**
   * Gives every input a say, so that a gain which the data cannot tell from zero gets its error.
   */
  public FormSearch complete() {
    Form form = best.form();
    if (form.sections().isEmpty()) {
      form = form.adding(Section.of(new Complex(0.5), List.of(Section.Link.of(0))));
    }
    Fitted known = best;
    int strongest =
        IntStream.range(0, best.form().sections().size())
            .boxed()
            .max(Comparator.comparingDouble(k -> known.evidence(k, -1)))
            .orElse(0);
    Form heard = form;
    form =
        form.replacing(
            strongest,
            Forms.linked(
                form.sections().get(strongest),
                IntStream.range(0, form.inputs()).filter(j -> !heard.hears(j)).boxed().toList()));
    if (!form.equals(best.form()) && Double.isFinite(best.score())) {
      Fitted whole = polish.solve(form);
      best = new Fitted(form, whole.outputs(), best.score());
    }
    return this;
  }

  /** Polishes a form, and keeps it if it is better. */
  public boolean attempt(Form changed) {
    Form form = Forms.tidy(changed);
    if (!isAllowed(form) || !canAfford(form)) {
      return false;
    }
    Fitted found = polish.run(form, steps(form, STEPS), best.score());
    tried.add(found.solution());
    boolean better = found.score() < best.score() - WORTHWHILE;

    best = better ? found : best;
    return better;
  }

  /** Chooses every output's noise filter anew. */
  private boolean noise() {
    return noise(NoiseSearch.MOST_LAGS);
  }

  private boolean noise(int mostLags) {
    List<Arma> noise = new ArrayList<>();
    boolean changed = false;
    for (int i = 0; i < best.outputs().size(); i++) {
      Arma before = best.form().noise().get(i);
      NoiseSearch search =
          new NoiseSearch(
              best.outputs().get(i),
              leeway.offsets(),
              before,
              Math.max(mostLags, before.d().length));
      otherWork += search.work();
      noise.add(search.noise());
      changed |= !search.noise().equals(before);
    }
    return changed && attempt(best.form().withNoise(noise));
  }

  /**
   * While poles are plainly missing, only their delay and the noise are worth a look in between.
   */
  private boolean grow() {
    boolean grown = false;
    while (canAfford(best.form())) {
      if (!best.form().rest().isEmpty()) {
        // New poles would take up the response to a wrong level of rest.
        any(Moves::starts);
      }
      Form before = best.form();
      otherWork += scanCost() * before.inputs();
      if (!any(Moves::growths)) {
        break;
      }
      grown = true;
      if (!best.form().delays().equals(before.delays())) {
        slide();
      }
      if (best.form().order() >= 2 * before.order()
          || (best.form().inputs() > 1 && best.form().order() <= best.form().inputs())) {
        // A long filter would stand in for the poles that are still missing.
        noise(2);
        if (best.form().sections().stream()
            .anyMatch(section -> Moves.isSlow(section, polish.data()))) {
          any(Moves::drifts);
        }
      }
    }
    return grown;
  }

  private boolean slide() {
    return IntStream.range(0, best.form().inputs()).filter(this::slide).count() > 0;
  }

  /** Moves a delay by steps that double while they gain. */
  private boolean slide(int input) {
    boolean moved = false;
    for (int step = 1, failures = 0; failures < 2 && best.form().hears(input); ) {
      boolean better =
          attempt(best.form().withDelay(input, best.form().delays().get(input) + step));
      failures = better || Math.abs(step) > 1 ? 0 : failures + 1;
      step = better ? 2 * step : Math.abs(step) > 1 ? Integer.signum(step) : -step;
      moved |= better;
    }
    return moved;
  }

  /** Tries a form whose delay is only a guess: it is judged once that has slid into place. */
  private boolean explore(Form form, int input) {
    if (!isAllowed(form) || !canAfford(form)) {
      return false;
    }
    Fitted before = best;
    best = polish.run(Forms.tidy(form), steps(form, STEPS), Double.POSITIVE_INFINITY);
    tried.add(best.solution());
    slide(input);
    boolean better = best.score() < before.score() - WORTHWHILE;
    best = better ? best : before;
    return better;
  }

  /** From an unknown start, a delay may have grown only to pass over the first samples. */
  private boolean restart() {
    if (any(Moves::starts)) {
      return true;
    }
    int latest = best.form().delays().indexOf(Collections.max(best.form().delays()));
    return best.form().rest().isEmpty()
        && best.form().delays().get(latest) > 0
        && canAfford(best.form())
        && moves().starts().stream()
            .map(polish::solve)
            .min(Comparator.comparingDouble(Fitted::score))
            .filter(rested -> explore(rested.form(), latest))
            .isPresent();
  }

  /**
   * Seeks each input's delay anew, since small steps cannot leave a wrong one that poles make up
   * for.
   */
  private boolean refind() {
    boolean moved = false;
    for (int input = 0;
        input < best.form().inputs() && leeway.longestDelay() > 0 && canAfford(best.form());
        input++) {
      int which = input;
      while (moves().unmasked(input).stream().anyMatch(form -> explore(form, which))) {
        moved = true;
      }
      Form rest =
          best.form().outputs().size() == 1
              ? Forms.without(best.form(), input)
              : best.form().withSections(List.of());
      Fitted without = polish.solve(rest);
      otherWork += scanCost();
      moved |=
          Double.isFinite(without.score())
              && moves().fresh(without, input).stream().anyMatch(form -> explore(form, which));
    }
    return moved;
  }

  private Moves moves() {
    return new Moves(polish.data(), leeway, best, fourier);
  }

  private boolean any(Function<Moves, List<Form>> kind) {
    return kind.apply(moves()).stream().anyMatch(this::attempt);
  }

  private boolean isAllowed(Form form) {
    return form.order() <= leeway.maxOrder()
        && polish.allows(form)
        && form.delays().stream().allMatch(delay -> delay >= 0 && delay <= leeway.longestDelay())
        && form.direct().stream()
            .allMatch(input -> leeway.direct() || form.delays().get(input) > 0);
  }

  private boolean canAfford(Form form) {
    return steps(form, 1) > 0;
  }

  private int steps(Form form, int most) {
    if (!Polish.fits(form, polish.data().samples())) {
      return 0;
    }
    return (int)
        Math.max(
            0, Math.min(most, (budget - work()) / Polish.cost(form, polish.data().samples()) - 1));
  }

  /** A scan filters about as many numbers as this for each sample. */
  private double scanCost() {
    return 30.0 * polish.data().samples() * best.outputs().size();
  }
}
