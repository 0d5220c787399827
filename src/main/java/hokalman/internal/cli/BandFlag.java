package hokalman.internal.cli;

import hokalman.internal.model.FrequencyBand;
import hokalman.internal.realize.RealizeOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that keeps a model to some frequencies. */
final class BandFlag {
  @Option(
      names = "--band",
      paramLabel = "LOW:HIGH",
      description = "Keep the model to these frequencies, in Hz. Either may be left out.")
  @Nullable String text;

  RealizeOptions applyTo(RealizeOptions options) {
    return options.with(next -> next.band = band());
  }

  FrequencyBand band() {
    return text == null ? FrequencyBand.ALL : FrequencyBand.parse(text);
  }
}
