package hokalman.internal.model;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.complex.Complex;

/**
 * Sampling with held inputs, and its inverse, with time in samples. With f(z) = log z / (z − 1),
 * the discrete A and B come from the continuous f(A)·(A − I) and f(A)·B.
 */
final class ZeroOrderHold {
  /** A pole nearer to 0 is moved out to here, where it has a logarithm. */
  private static final double SMALLEST_POLE = 1e-12;

  /** The quadrature's error at a pole z is |(1 − √z) / (1 + √z)| to twice this power. */
  private static final int NODES = 128;

  /** The quadrature solves a system at each node, which takes about a second at this order. */
  static final int MOST_STATES = 300;

  /** The terms of the exponential's series, which reach rounding error for a norm below 1. */
  private static final int TERMS = 18;

  private static final GaussIntegratorFactory RULES = new GaussIntegratorFactory();

  private ZeroOrderHold() {}

  /** The discrete system of a continuous one, from the exponential of [A B; 0 0]·step. */
  static StateSpace sample(StateSpace system, double step) {
    int n = system.order();
    int m = system.inputs();
    int squarings = Math.max(0, Math.min(60, Math.getExponent(system.a().norm() * step) + 1));
    Matrix scaled = Matrix.zeros(n + m, n + m);
    scaled
        .rowRange(0, n)
        .accumulate(Math.scalb(step, -squarings), Matrix.join(List.of(system.a(), system.b())));
    Matrix series = Matrix.identity(n + m);
    for (int k = TERMS; k > 0; k--) {
      series = Matrix.identity(n + m).plus(scaled.times(series).times(1.0 / k));
    }
    Matrix held = series.power(1L << squarings);
    return new StateSpace(held.block(0, 0, n, n), held.block(0, n, n, m), system.c(), system.d());
  }

  /**
   * A continuous system for each mode. A negative pole has no real logarithm, so it becomes the
   * pair log |z| ± iπ, which has one state more and the same samples.
   */
  static List<StateSpace> undoByModes(StateSpace system) {
    return Modal.of(system).modes().stream().map(mode -> undo(mode, system.d())).toList();
  }

  private static StateSpace undo(Modal.Mode mode, Matrix d) {
    Complex pole = mode.pole().abs() < SMALLEST_POLE ? new Complex(SMALLEST_POLE) : mode.pole();
    Complex delta = pole.subtract(1);
    // Near 1, the modulus would round away the digits of a slow pole.
    double rate =
        delta.abs() < 0.5
            ? Math.log1p(2 * delta.getReal() + delta.abs() * delta.abs()) / 2
            : Math.log(pole.abs());
    Complex log = new Complex(rate, Math.abs(pole.getArgument()));
    Complex factor = delta.abs() == 0 ? Complex.ONE : log.divide(delta);
    int order = pole.getReal() < 0 ? 2 : mode.order();
    Matrix padding = Matrix.identity(order).columnRange(0, mode.order());
    return new StateSpace(
        Modal.multiplier(log.conjugate(), order),
        Modal.multiplier(factor.conjugate(), order).times(padding).times(mode.b()),
        mode.c().timesTranspose(padding),
        d);
  }

  /**
   * The continuous system in the same states, by Gauss-Legendre quadrature of f(A) = ∫ (I + t·(A −
   * I))⁻¹ dt from 0 to 1. It needs no eigenvectors, so it serves repeated poles, but not those at 0
   * or on the negative axis. Empty if the system is too large.
   */
  static Optional<StateSpace> undoByQuadrature(StateSpace system) {
    int n = system.order();
    if (n > MOST_STATES) {
      return Optional.empty();
    }
    Matrix identity = Matrix.identity(n);
    Matrix delta = system.a().minus(identity);
    Matrix f = Matrix.zeros(n, n);
    GaussIntegrator rule = RULES.legendre(NODES, 0, 1);
    for (int k = 0; k < NODES; k++) {
      double weight = rule.getWeight(k);
      Decompositions.solve(identity.plus(delta.times(rule.getPoint(k))), identity)
          .ifPresent(inverse -> f.accumulate(weight, inverse));
    }
    return Optional.of(new StateSpace(f.times(delta), f.times(system.b()), system.c(), system.d()));
  }
}
