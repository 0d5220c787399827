package hokalman.internal.io.responses;

import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;

/** Markov parameters, with the names and the sample time that their files or the user gave. */
public record MarkovData(Markov markov, Channels channels) {}
