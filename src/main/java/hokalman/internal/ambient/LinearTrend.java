package hokalman.internal.ambient;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import hokalman.internal.spark.Parts;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The straight line through each rollout's outputs, which is no part of a vibration. */
final class LinearTrend {
  private LinearTrend() {}

  private record TrendPart(int rollout, Matrix terms) implements Serializable {}

  /** The outputs less their lines, and less sinusoids of so many radians per sample. */
  static Records removed(Records records, double... angles) {
    long[] lengths = records.lengths();
    Parts<Segment> parts = records.segments().parts();
    Map<Integer, Matrix> lines = new HashMap<>();
    for (TrendPart part :
        parts
            .flatMap(
                each ->
                    List.of(
                        new TrendPart(
                            each.rollout(), each.y().times(basis(each, lengths, angles)))))
            .collect()) {
      lines.merge(part.rollout, part.terms, Matrix::plus);
    }
    return records.with(
        Segments.of(
            parts.flatMap(
                lines,
                (known, each) -> {
                  Matrix y = each.y().copy();
                  Matrix line = Objects.requireNonNull(known.get(each.rollout()));
                  Blas.gemm(-1, line, false, basis(each, lengths, angles), true, 1, y);
                  return List.of(each.with(each.u(), y));
                })));
  }

  /**
   * A segment's rows of a constant and a ramp that are orthonormal over its rollout, and of a
   * cosine and a sine for each angle, which are nearly so.
   */
  private static Matrix basis(Segment segment, long[] lengths, double[] angles) {
    double n = (double) lengths[segment.rollout()];
    double level = 1 / Math.sqrt(n);
    double slope = n < 2 ? 0 : Math.sqrt(12 / (n * (n * n - 1)));
    double first = (double) segment.start() - (n - 1) / 2;
    return Matrix.of(
        segment.length(),
        2 + 2 * angles.length,
        (t, k) ->
            switch (k) {
              case 0 -> level;
              case 1 -> slope * (first + t);
              default ->
                  Math.sqrt(2)
                      * level
                      * Math.cos(angles[k / 2 - 1] * (first + t) + k % 2 * Math.PI / 2);
            });
  }
}
