package hokalman.internal.io.responses;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Motion;
import hokalman.internal.spectra.FrequencyLines;
import org.jspecify.annotations.Nullable;

/**
 * Markov parameters, with the names and the sample time that their files or the user gave.
 *
 * @param lines the frequency response that they are the inverse transform of, if any
 * @param measured what the outputs are, if the files say so and the inputs are forces
 */
public record MarkovData(
    MarkovShards shards,
    Channels channels,
    @Nullable FrequencyLines lines,
    @Nullable Motion measured) {
  public MarkovData(MarkovShards shards, Channels channels) {
    this(shards, channels, null, null);
  }

  /** The parameters in one piece, which must fit in this JVM. */
  public Markov markov() {
    return shards.whole();
  }
}
