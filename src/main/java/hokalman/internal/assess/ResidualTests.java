package hokalman.internal.assess;

import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.OutputFit;
import hokalman.internal.likelihood.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * What one output's whitened errors still hold. Each share is of their variance, and is 0 unless it
 * is beyond chance.
 *
 * @param colour the share that their own past explains
 * @param missed the share that past inputs explain: dynamics that the model lacks
 * @param leaked the share that later inputs explain, which only feedback can do
 * @param wild the samples whose errors are far beyond the others'
 * @param wildShare the share that those make
 */
public record ResidualTests(
    int output, double colour, double missed, double leaked, List<Integer> wild, double wildShare)
    implements Serializable {
  /**
   * In deviations. Gaussian noise gets so far once in 10¹¹ samples, and noise with heavier tails
   * seldom.
   */
  private static final double WILD = 7;

  /**
   * The share of the errors from which missed dynamics, or a few wild samples, can bend a model.
   */
  public static final double TELLING = 0.1;

  /** The share that a rounded dead time, or a pole too faint to matter, may leave. */
  public static final double SLIGHT = 0.02;

  /** More samples than this would find what is too small to matter, and take long. */
  private static final int MOST_SAMPLES = 20_000;

  public static List<ResidualTests> of(Signals data, Fitted fit) {
    return IntStream.range(0, fit.outputs().size())
        .mapToObj(i -> of(data, fit.form().outputs().get(i), fit.outputs().get(i)))
        .toList();
  }

  /** Whether the errors are as white and as free of the inputs as a right model's. */
  public boolean pass() {
    return colour == 0 && missed == 0;
  }

  private static ResidualTests of(Signals data, int output, OutputFit fit) {
    double[][] errors = {fit.sampling().spread(fit.errors())};
    int lags =
        Math.min(
            Math.min(20, 60 / data.u().length + 1),
            Math.min(data.longest() / 8, fit.freedom() / (20 * data.u().length)));
    int[] times = Lags.inside(data, lags, lags).filter(t -> errors[0][t] != 0).toArray();
    if (fit.isExact() || lags == 0 || times.length == 0) {
      return new ResidualTests(output, 0, 0, 0, List.of(), 0);
    }
    double deviation =
        1.4826
            * new Median()
                .evaluate(
                    Arrays.stream(errors[0]).filter(error -> error != 0).map(Math::abs).toArray());
    // The median is small where most errors are, as between the steps of a coarse sensor.
    double limit = WILD * Math.max(deviation, 0.7 * Math.sqrt(fit.variance()));
    List<Integer> wild =
        IntStream.range(0, data.samples())
            .filter(t -> Math.abs(errors[0][t]) > limit)
            .boxed()
            .toList();
    int every = times.length / MOST_SAMPLES + 1;
    int[] some =
        IntStream.range(0, times.length).filter(k -> k % every == 0).map(k -> times[k]).toArray();
    Lags own = new Lags(some);
    List<Lags.Remainder> byItself = own.explain(errors, 1, own.add(errors, 1, lags));
    Lags inputs = new Lags(some);
    List<Lags.Remainder> byInputs =
        inputs.explain(errors, 1, inputs.add(data.u(), 1, lags), inputs.add(data.u(), -lags, 0));
    return new ResidualTests(
        output,
        byItself.get(1).gainOver(byItself.get(0), 0),
        byInputs.get(1).gainOver(byInputs.get(0), 0),
        byInputs.get(2).gainOver(byInputs.get(1), 0),
        wild,
        wild.stream().mapToDouble(t -> errors[0][t] * errors[0][t]).sum() / fit.squares());
  }
}
