package hokalman.internal.model;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import java.util.function.Consumer;
import org.apache.commons.rng.UniformRandomProvider;

/** Seeded test systems. */
public final class RandomSystems {
  private RandomSystems() {}

  /**
   * Wang and Anderson's systems: A has whole numbers from 1 to 5, scaled to a spectral radius, and
   * B, C and D from −2 to 2. One pole dominates, and the rest die within a few steps.
   */
  public static StateSpace paper(int order, int inputs, int outputs, double radius, long seed) {
    UniformRandomProvider random = new Gaussian(seed, -1).uniform();
    Matrix.Entries small = (i, j) -> random.nextInt(-2, 3);
    StateSpace raw =
        new StateSpace(
            Matrix.of(order, order, (i, j) -> random.nextInt(1, 6)),
            Matrix.of(order, inputs, small),
            Matrix.of(outputs, order, small),
            Matrix.of(outputs, inputs, small));
    return new StateSpace(raw.a().times(radius / raw.spectralRadius()), raw.b(), raw.c(), raw.d());
  }

  /**
   * Lightly damped modes, in which every state matters. Their strengths spread evenly over {@code
   * decades}. An odd order adds a real pole.
   */
  public static StateSpace modal(
      int order,
      int inputs,
      int outputs,
      double minRadius,
      double maxRadius,
      double decades,
      long seed) {
    Gaussian random = new Gaussian(seed, -1);
    Matrix a = Matrix.zeros(order, order);
    double[] gains = new double[order];
    int modes = (order + 1) / 2;
    for (int mode = 0; mode < modes; mode++) {
      double radius = minRadius + (maxRadius - minRadius) * random.uniform().nextDouble();
      double angle = random.uniform().nextDouble(0.05, 3.0);
      int i = 2 * mode;
      gains[i] = Math.pow(10, -decades * mode / Math.max(1, modes - 1));
      if (i + 1 == order) {
        a.set(i, i, radius);
      } else {
        gains[i + 1] = gains[i];
        double cos = radius * Math.cos(angle);
        double sin = radius * Math.sin(angle);
        a.block(i, i, 2, 2)
            .assign(Matrix.ofRows(new double[] {cos, sin}, new double[] {-sin, cos}));
      }
    }
    return new StateSpace(
        a,
        random.matrix(order, inputs).scaleRows(gains),
        random.matrix(outputs, order),
        random.matrix(outputs, inputs));
  }

  /** Adds white noise whose deviation is {@code level} times the rms of the parameters after D. */
  public static void addNoise(Markov g, double level, long seed) {
    Matrix dynamic = g.range(1, g.horizon());
    noise(level * dynamic.norm() / Math.sqrt((double) dynamic.rows() * dynamic.columns()), seed)
        .accept(g);
  }

  /** Adds white noise to the parameters that it is given, which follow each other in time. */
  public static Consumer<Markov> noise(double deviation, long seed) {
    Gaussian random = new Gaussian(seed, -2);
    return g -> {
      for (int t = 0; t < g.horizon() && deviation > 0; t++) {
        g.at(t).accumulate(deviation, random.matrix(g.outputs(), g.inputs()));
      }
    };
  }
}
