package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ImpulseSpans;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.spark.Split;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The Markov parameters of consecutive outputs and inputs.
 *
 * @param output the first of the outputs, among all; likewise {@code input}
 * @param parallel whether work on it may use all the JVM's cores, which a task's may not
 */
public record Shard(int output, int input, Markov markov, boolean parallel)
    implements Serializable {
  /** Enough runs of time for a driver's cores. It is fixed, so that sums repeat to the last bit. */
  private static final int RUNS = 8;

  /** A system between this shard's channels. */
  public StateSpace part(StateSpace system) {
    return new StateSpace(
        system.a(),
        system.b().columnRange(input, input + markov.inputs()),
        system.c().rowRange(output, output + markov.outputs()),
        place(system.d()));
  }

  /** This shard's block of a matrix with a row for each output and a column for each input. */
  public Matrix place(Matrix pairs) {
    return pairs.block(output, input, markov.outputs(), markov.inputs());
  }

  /** Does some work on a few runs of consecutive spans, and lists the results in order of time. */
  public <R> List<R> inRuns(ImpulseSpans spans, Function<List<ImpulseSpans.Span>, R> work) {
    List<ImpulseSpans.Span> all = spans.list();
    Split runs = Split.even(all.size(), Math.min(all.size(), parallel ? RUNS : 1));
    IntStream indices = IntStream.range(0, runs.parts());
    return (parallel ? indices.parallel() : indices)
        .mapToObj(i -> work.apply(all.subList(runs.from(i), runs.to(i))))
        .toList();
  }

  public Shard with(Markov other) {
    return new Shard(output, input, other, parallel);
  }
}
