package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.spark.Parts;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Markov parameters, whole in this JVM or in shards by channel on the executors. All that follows
 * the Hankel matrix's SVD asks only for what each shard can give, or for a few channels.
 */
public sealed interface MarkovShards permits WholeMarkov, SpreadMarkov {

  /** One shard, on which all work is done by the calling thread. */
  static MarkovShards of(Markov markov) {
    return new WholeMarkov(markov, false);
  }

  int horizon();

  int outputs();

  int inputs();

  /**
   * A small result from each shard, in the order of their channels.
   *
   * @param step what to call the work, for whoever watches a long run
   */
  <S, R> List<R> map(String step, S shared, Parts.SharedTask<S, Shard, R> task);

  /**
   * The parameters with each shard changed, to this horizon. It may be done whenever they are read.
   */
  MarkovShards changed(int horizon, Parts.Task<Shard, Markov> change);

  /** Some channels, in this JVM. */
  Markov select(int[] outputs, int[] inputs);

  /** All the parameters in this JVM, for a caller that knows them to fit. */
  default Markov whole() {
    return select(IntStream.range(0, outputs()).toArray(), IntStream.range(0, inputs()).toArray());
  }

  /** One pair's response, as a row. */
  default Matrix response(int output, int input) {
    return select(new int[] {output}, new int[] {input}).blocks();
  }

  /** G₀, which is D. */
  default Matrix feedthrough() {
    // A view would keep its whole shard in memory while the task goes on to the others.
    return byPair("Gathering D", 0, (none, shard) -> List.of(shard.markov().at(0).copy())).get(0);
  }

  /**
   * Matrices with a row for each output and a column for each input, from each shard's blocks of
   * them.
   */
  default <S> List<Matrix> byPair(
      String step, S shared, Parts.SharedTask<S, Shard, List<Matrix>> task) {
    List<List<Matrix>> blocks = map(step, shared, task);
    return IntStream.range(0, blocks.get(0).size())
        .mapToObj(k -> blocks.stream().map(each -> each.get(k)).toList())
        .map(parts -> parts.get(0).rows() < outputs() ? Matrix.stack(parts) : Matrix.join(parts))
        .toList();
  }

  /** The Frobenius norm of each parameter. It is not finite if an entry is not. */
  default double[] norms() {
    Matrix parts =
        Matrix.stack(
            map(
                "Measuring the Markov parameters",
                0,
                (none, shard) ->
                    Matrix.of(1, shard.markov().horizon(), (i, t) -> shard.markov().at(t).norm())));
    return parts.rows() == 1
        ? parts.toArray()
        : IntStream.range(0, horizon())
            .mapToDouble(t -> parts.columnRange(t, t + 1).norm())
            .toArray();
  }

  /** The Frobenius norm of all the parameters. */
  default double norm() {
    return Matrix.wrap(horizon(), 1, norms()).norm();
  }

  /** These parameters times a factor; the same ones if that is 1. */
  default MarkovShards times(double factor) {
    return factor == 1 ? this : changed(horizon(), shard -> shard.markov().times(factor));
  }

  /** These parameters less a system's. */
  default MarkovShards minus(StateSpace system) {
    return changed(
        horizon(),
        shard -> {
          Markov own = shard.markov();
          return new Markov(
              own.blocks().minus(shard.part(system).markov(own.horizon()).blocks()), own.inputs());
        });
  }
}
