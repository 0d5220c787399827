package hokalman.internal.identify;

import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Tries the orders of one estimate: cuts one SVD at each, and simulates the model. */
final class OrderSearch {
  private static final int FIRST_WIDTH = 24;
  private static final int COARSE_ORDER = 64;
  private static final int MAX_ORDER = 400;

  /** The search ends after this many orders in a row that gain nothing. */
  private static final int PATIENCE = 4;

  private final Estimator estimator;
  private final Estimate estimate;
  private final Records training;
  private final HeldOut scoring;
  private final Modeller modeller;
  private final Realizer realizer;
  private final TreeMap<Integer, Trial> trials = new TreeMap<>();
  private final int maxOrder;
  private Decomposition decomposition;

  /** The estimate was made from {@code training}, and the models are refitted to it. */
  OrderSearch(
      Estimator estimator,
      Estimate estimate,
      Records training,
      HeldOut scoring,
      Modeller modeller,
      Realizer realizer) {
    this.estimator = estimator;
    this.estimate = estimate;
    this.training = training;
    this.scoring = scoring;
    this.modeller = modeller;
    this.realizer = realizer;
    Markov g = estimate.markov();
    int held =
        HankelShape.of(g.horizon(), g.outputs(), g.inputs(), modeller.realize().blockRows())
            .maxOrder();
    this.maxOrder =
        Math.min(
            Math.min(MAX_ORDER, held),
            estimator.lags() > 0 ? estimator.lags() * g.outputs() : held);
    this.decomposition =
        isFixed()
            ? realizer.decompose(g, quick(modeller.realize().order()))
            : decompose(FIRST_WIDTH);
  }

  /** Tries the lower orders, which is enough to tell a promising estimate from a poor one. */
  OrderSearch coarse() {
    return climb(COARSE_ORDER);
  }

  /** Tries orders at growing steps, and at the largest gaps of the singular values. */
  private OrderSearch climb(int limit) {
    if (isFixed()) {
      attempt(decomposition.choice().order());
      return this;
    }
    int idle = 0;
    double lowest = Double.POSITIVE_INFINITY;
    for (int order = 1;
        order <= Math.min(limit, maxOrder) && (idle < PATIENCE || holdsMore(order));
        order = next(order)) {

      if (order > decomposition.choice().order()) {
        decomposition = decompose(order <= COARSE_ORDER ? COARSE_ORDER : 2 * order);
      }
      attempt(order);
      double score = Objects.requireNonNull(trials.get(order)).score();
      idle = score < lowest ? 0 : idle + 1;
      lowest = Math.min(lowest, score);
      if (best().error() <= Trial.EXACT || order >= decomposition.svd().rank()) {
        break;
      }
    }
    double[] values = decomposition.svd().values();
    IntStream.range(1, Math.min(values.length, Math.min(maxOrder, decomposition.svd().rank()) + 1))
        .filter(order -> values[order - 1] > 1.5 * values[order])
        .boxed()
        .sorted(Comparator.comparingDouble(order -> values[order] / values[order - 1]))
        .limit(3)
        .forEach(this::attempt);
    return this;
  }

  /** Tries the higher orders, and then some between the best and its neighbours. */
  OrderSearch fine() {
    climb(MAX_ORDER);
    int order = best().order();
    int step = Math.max(1, order / 24);
    for (int near = Math.max(1, order - 3 * step);
        near <= order + 3 * step && !isFixed();
        near += step) {
      if (near <= Math.min(decomposition.choice().order(), decomposition.svd().rank())) {
        attempt(near);
      }
    }
    return this;
  }

  Trial best() {
    return trials.values().stream().min(Trial.BEST_FIRST).orElseThrow();
  }

  List<Trial> trials() {
    return new ArrayList<>(trials.values());
  }

  /** A structure with many like modes gains little from the first few. */
  private boolean holdsMore(int order) {
    double[] values = decomposition.svd().values();
    return order <= Math.min(2 * FIRST_WIDTH, values.length) && values[order - 1] > 0.1 * values[0];
  }

  private int next(int order) {
    double[] values = decomposition.svd().values();
    // While strong states are still being left out, small steps tell nothing.
    boolean far =
        order >= 8 && values[Math.min(values.length - 1, 3 * order / 2)] > 0.15 * values[0];
    int next = order < 6 ? order + 1 : order + 2 * Math.max(1, order / (far ? 4 : 8));
    return order < maxOrder ? Math.min(next, maxOrder) : next;
  }

  private void attempt(int order) {
    if (!trials.containsKey(order)) {
      Trial plain = attempt(order, modeller);
      // Among many lightly damped modes, noise tips a weak one out of the circle at most orders.
      boolean mendable =
          !plain.stable()
              && !isFixed()
              && modeller.realize().refine()
              && plain.plant().system().isFinite();
      trials.put(
          order,
          mendable
              ? Collections.min(
                  List.of(plain, attempt(order, modeller.stabilizing())), Trial.BEST_FIRST)
              : plain);
    }
  }

  private Trial attempt(int order, Modeller how) {
    return Trial.of(
        estimator,
        how,
        how.model(decomposition, order, estimate, training, new Warnings()),
        scoring);
  }

  private boolean isFixed() {
    return !(modeller.realize().order() instanceof Order.AboveNoise);
  }

  private Decomposition decompose(int order) {
    return realizer.decompose(estimate.markov(), quick(Order.of(Math.min(maxOrder, order))));
  }

  private RealizeOptions quick(Order order) {
    return modeller
        .realize()
        .with(
            next -> {
              next.order = order;
              next.svd = RealizeOptions.Method.RANDOMIZED;
              next.powerIterations = Objects.requireNonNullElse(next.powerIterations, 2);
              next.measureResidual = false;
            });
  }
}
