package hokalman.internal.refine;

import hokalman.internal.linalg.Matrix;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;

/**
 * Gram matrices of complex columns, each stored as its real and its imaginary part. The 2 × 2 block
 * for the columns u and v then holds both P = uᴴv and Q = uᵀv.
 *
 * <p>With the powers φₖ(t) = λₖᵗ and their derivatives ψₖ(t) = t·λₖᵗ⁻¹ over the horizon, these are
 * geometric sums.
 *
 * @param powers φᵀφ
 * @param mixed φᵀψ
 * @param slopes ψᵀψ
 */
record ModalGrams(Matrix powers, Matrix mixed, Matrix slopes) {
  /**
   * The closed forms divide three times by 1 − w. Below this |1 − w| times the length, they would
   * lose over six digits, and the terms are summed instead.
   */
  private static final double NEAR_ONE = 0.01;

  private static final int WORTH_THREADS = 100;

  static ModalGrams of(List<Complex> poles, int length) {
    int size = 2 * poles.size();
    ModalGrams grams =
        new ModalGrams(
            Matrix.zeros(size, size), Matrix.zeros(size, size), Matrix.zeros(size, size));
    Complex[] last = poles.stream().map(pole -> power(pole, length - 1)).toArray(Complex[]::new);

    // The columns grow in length, so each thread takes a short one with a long one.
    IntStream columns =
        IntStream.range(0, last.length).map(i -> i % 2 == 0 ? i / 2 : last.length - 1 - i / 2);
    (last.length > WORTH_THREADS ? columns.parallel() : columns)
        .forEach(l -> grams.fill(l, poles, last, length));
    return grams;
  }

  /** The entries of pole l with itself and with each earlier one. */
  private void fill(int l, List<Complex> poles, Complex[] last, int length) {
    Complex right = poles.get(l);
    for (int k = 0; k <= l; k++) {
      Complex left = poles.get(k);
      Complex[] p =
          sums(left.conjugate().multiply(right), last[k].conjugate().multiply(last[l]), length);
      Complex[] q = sums(left.multiply(right), last[k].multiply(last[l]), length);
      set(powers, k, l, p[0], q[0]);
      set(powers, l, k, p[0].conjugate(), q[0]);
      set(mixed, k, l, p[1].multiply(left.conjugate()), q[1].multiply(left));
      set(mixed, l, k, p[1].multiply(right).conjugate(), q[1].multiply(right));
      set(slopes, k, l, p[2], q[2]);
      set(slopes, l, k, p[2].conjugate(), q[2]);
    }
  }

  /**
   * The Gram matrix of the Kronecker products uₖ ⊗ xₖ, from those of the u and of the x. It is the
   * Hadamard product of their P, and of their Q.
   */
  static Matrix hadamard(Matrix first, Matrix second) {
    int size = first.rows();
    Matrix product = Matrix.zeros(size, size);
    double[] u = first.data();
    double[] x = second.data();
    double[] to = product.data();
    for (int l = 0; l < size; l += 2) {
      for (int k = l * size, end = k + size; k < end; k += 2) {
        double rr = u[k];
        double ir = u[k + 1];
        double ri = u[k + size];
        double ii = u[k + size + 1];
        to[k] = rr * x[k] - ri * x[k + size] - ir * x[k + 1] + ii * x[k + size + 1];
        to[k + 1] = rr * x[k + 1] - ri * x[k + size + 1] + ir * x[k] - ii * x[k + size];
        to[k + size] = rr * x[k + size] + ri * x[k] - ir * x[k + size + 1] - ii * x[k + 1];
        to[k + size + 1] = rr * x[k + size + 1] + ri * x[k + 1] + ir * x[k + size] + ii * x[k];
      }
    }
    return product;
  }

  /** A pole's power, which is real for a real pole. */
  static Complex power(Complex pole, int exponent) {
    return pole.getImaginary() == 0
        ? new Complex(Math.pow(pole.getReal(), exponent))
        : ComplexUtils.polar2Complex(Math.pow(pole.abs(), exponent), exponent * pole.getArgument());
  }

  /** Σ wᵗ, Σ t·wᵗ⁻¹ and Σ t²·wᵗ⁻¹ for t below the length. {@code last} is the last wᵗ. */
  private static Complex[] sums(Complex w, Complex last, int length) {
    Complex gap = Complex.ONE.subtract(w);
    double square = gap.getReal() * gap.getReal() + gap.getImaginary() * gap.getImaginary();
    if (square * length * length < NEAR_ONE * NEAR_ONE) {
      Complex[] sums = {Complex.ONE, Complex.ZERO, Complex.ZERO};
      Complex term = Complex.ONE;
      for (int t = 1; t < length; t++) {
        sums[1] = sums[1].add(term.multiply(t));
        sums[2] = sums[2].add(term.multiply((double) t * t));
        term = term.multiply(w);
        sums[0] = sums[0].add(term);
      }
      return sums;
    }
    Complex inverse = new Complex(gap.getReal() / square, -gap.getImaginary() / square);
    Complex plain = Complex.ONE.subtract(last.multiply(w)).multiply(inverse);
    Complex linear = plain.subtract(last.multiply(length)).multiply(inverse);
    Complex quadratic =
        linear.multiply(2).subtract(plain).subtract(last.multiply(length * (length - 2.0)));
    return new Complex[] {plain, linear, quadratic.multiply(inverse)};
  }

  private static void set(Matrix gram, int k, int l, Complex p, Complex q) {
    gram.set(2 * k, 2 * l, (p.getReal() + q.getReal()) / 2);
    gram.set(2 * k, 2 * l + 1, (p.getImaginary() + q.getImaginary()) / 2);
    gram.set(2 * k + 1, 2 * l, (q.getImaginary() - p.getImaginary()) / 2);
    gram.set(2 * k + 1, 2 * l + 1, (p.getReal() - q.getReal()) / 2);
  }
}
