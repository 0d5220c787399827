package hokalman.internal.io.responses;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;

/** Markov parameters, with the names and the sample time that their files or the user gave. */
public record MarkovData(MarkovShards shards, Channels channels) {
  /** For a caller that knows them to fit in this JVM. */
  public Markov markov() {
    return shards.whole();
  }
}
