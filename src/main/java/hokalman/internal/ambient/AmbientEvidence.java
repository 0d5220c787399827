package hokalman.internal.ambient;

import hokalman.internal.assess.Evidence;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.records.Records;
import java.util.List;

/**
 * What records without inputs say about their modes.
 *
 * @param band where modes were sought
 * @param duration of the records, in the channels' unit of time
 * @param excerpt the part of the records that is on the driver, decimated and without trends
 * @param decimation the number of the data's samples in one of the excerpt's
 * @param components the excerpt's principal components
 * @param missedPeaks the frequencies of the spectrum's prominent peaks that no mode explains
 */
public record AmbientEvidence(
    FrequencyBand band,
    double duration,
    Records excerpt,
    int decimation,
    PrincipalComponents components,
    List<Double> missedPeaks,
    NoiseModel noise,
    Rotor rotor)
    implements Evidence {
  /** The sample time of the correlations. */
  public double step() {
    return excerpt.channels().dt();
  }
}
