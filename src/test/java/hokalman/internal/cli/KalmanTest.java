package hokalman.internal.cli;

import static hokalman.testing.Commands.model;
import static hokalman.testing.Commands.run;
import static hokalman.testing.Commands.save;
import static hokalman.testing.Systems.respond;
import static hokalman.testing.Systems.white;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.StateSpace;
import hokalman.testing.Commands;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The stored predictor, against the true system's filter from the Riccati equation. */
class KalmanTest {
  private static final int SAMPLES = 8000;
  private static final double DISTURBANCE = 0.3;
  private static final double SENSOR = 0.2;

  /** A load enters with the input, so the noise has the plant's own poles. */
  private static final StateSpace PLANT =
      new StateSpace(
          Matrix.ofRows(
              new double[] {0.9, 0.2, 0}, new double[] {-0.2, 0.9, 0}, new double[] {0, 0, 0.7}),
          Matrix.ofRows(new double[] {1}, new double[] {0}, new double[] {1}),
          Matrix.ofRows(new double[] {0, 1, 0.5}, new double[] {1, 0, -1}),
          Matrix.zeros(2, 1));

  @TempDir Path dir;

  @Test
  void itsErrorsAreWhiteAndAsSmallAsTheTrueFilters() {
    Matrix u = white(1, SAMPLES, 11);
    run(
            "identify",
            save(
                dir.resolve("train.csv"),
                "u,y1,y2",
                white(1, SAMPLES, 1),
                measure(white(1, SAMPLES, 1), 2)),
            "--no-report --out",
            dir.resolve("run"))
        .ok();
    Matrix y = measure(u, 12);
    Path fresh = save(dir.resolve("fresh.csv"), "u,y1,y2", u, y);
    Matrix errors = y.minus(predicted(fresh, 1));
    Matrix best = innovations();
    Matrix stored = Objects.requireNonNull(model(dir.resolve("run")).predictor()).covariance();
    for (int i = 0; i < 2; i++) {
      Matrix own = errors.rowRange(i, i + 1);
      double variance = own.dot(own) / SAMPLES;
      assertThat(variance).isCloseTo(best.get(i, i), withinPercentage(5));
      assertThat(stored.get(i, i)).isCloseTo(best.get(i, i), withinPercentage(5));
      for (int k = 0; k < 2 * 20; k++) {
        int lag = 1 + k / 2;
        Matrix earlier = errors.block(k % 2, 0, 1, SAMPLES - lag);
        assertThat(own.columnRange(lag, SAMPLES).dot(earlier) / own.norm() / earlier.norm())
            .as("lag %d", lag)
            .isCloseTo(0, within(4 / Math.sqrt(SAMPLES)));
      }
    }
    // Far ahead, only the inputs are left to go by.
    assertThat(predicted(fresh, 300).minus(respond(PLANT, u)).norm()).isLessThan(0.03 * y.norm());
  }

  private static Matrix measure(Matrix u, int seed) {
    return respond(PLANT, u.plus(white(1, SAMPLES, seed).times(DISTURBANCE)))
        .plus(white(2, SAMPLES, seed + 1).times(SENSOR));
  }

  private Matrix predicted(Path records, int steps) {
    Path file = dir.resolve(steps + ".csv");
    run("simulate", dir.resolve("run"), records, "--steps-ahead " + steps, "--out", file).ok();
    List<List<String>> rows = Commands.rows(file);
    return Matrix.of(2, SAMPLES, (i, k) -> Double.parseDouble(rows.get(k).get(i + 1)));
  }

  private static Matrix innovations() {
    Matrix state = Matrix.zeros(3, 3);
    Matrix output = Matrix.zeros(2, 2);
    for (int step = 0; step < 500; step++) {
      output =
          PLANT
              .c()
              .times(state)
              .timesTranspose(PLANT.c())
              .plus(Matrix.identity(2).times(SENSOR * SENSOR));
      Matrix seen = PLANT.c().times(state);
      Matrix after =
          state.minus(seen.transposeTimes(Decompositions.solve(output, seen).orElseThrow()));
      state =
          PLANT
              .a()
              .times(after)
              .timesTranspose(PLANT.a())
              .plus(PLANT.b().timesTranspose(PLANT.b()).times(DISTURBANCE * DISTURBANCE));
    }
    return output;
  }
}
