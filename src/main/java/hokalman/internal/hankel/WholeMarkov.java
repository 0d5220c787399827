package hokalman.internal.hankel;

import hokalman.internal.model.Markov;
import hokalman.internal.spark.Parts;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import java.util.ArrayList;
import java.util.List;

/**
 * Markov parameters in one array of this JVM.
 *
 * @param parallel whether work on them may use all its cores
 */
public record WholeMarkov(Markov whole, boolean parallel) implements MarkovShards {
  /** With fewer numbers, a pass over them is over before other threads could help. */
  private static final long WORTH_THREADS = 1 << 15;

  /** For a driver, whose cores are otherwise idle. */
  public static WholeMarkov onDriver(Markov markov) {
    return new WholeMarkov(
        markov, (long) markov.blocks().rows() * markov.blocks().columns() > WORTH_THREADS);
  }

  @Override
  public int horizon() {
    return whole.horizon();
  }

  @Override
  public int outputs() {
    return whole.outputs();
  }

  @Override
  public int inputs() {
    return whole.inputs();
  }

  @Override
  public <S, R> List<R> map(String step, S shared, Parts.SharedTask<S, Shard, R> task) {
    return List.of(task.apply(shared, shard()));
  }

  @Override
  public MarkovShards changed(int horizon, Parts.Task<Shard, Markov> change) {
    return new WholeMarkov(change.apply(shard()), parallel);
  }

  @Override
  public Markov select(int[] outputs, int[] inputs) {
    Markov part = Markov.zeros(horizon(), outputs.length, inputs.length);
    for (int t = 0; t < horizon(); t++) {
      for (int j = 0; j < inputs.length; j++) {
        for (int i = 0; i < outputs.length; i++) {
          part.set(t, i, j, whole.get(t, outputs[i], inputs[j]));
        }
      }
    }
    return part;
  }

  /** Sends each shard on its own, so that no executor gets them all. They live with the scope. */
  public SpreadMarkov spread(SparkScope scope, Sharding sharding) {
    List<Shared<Shard>> sent = new ArrayList<>();
    for (int i = 0; i < sharding.count(); i++) {
      Shard empty = sharding.emptyShard(i);
      for (int t = 0; t < horizon(); t++) {
        empty.markov().at(t).assign(empty.place(whole.at(t)));
      }
      sent.add(scope.broadcast(empty));
    }
    return new SpreadMarkov(
        scope.spark(), sharding, scope.parts(sent.size()).map(i -> sent.get(i).value()));
  }

  private Shard shard() {
    return new Shard(0, 0, whole, parallel);
  }
}
