package hokalman.internal.fleet;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import java.io.IOException;
import java.util.List;

/**
 * What a later fleet is held against: the content of tracks.json.
 *
 * @param members how many had any mode
 * @param lowest the least mean of each covariate among them
 * @param shares the part of each output's power that modes usually explain; none with inputs
 */
@SuppressWarnings("ArrayRecordComponent")
public record Reference(
    int format,
    int members,
    String unit,
    List<String> outputs,
    List<String> covariates,
    double[] lowest,
    double[] highest,
    double[] shares,
    List<Habit> tracks) {
  public static final String FILE = "tracks.json";

  static final int FORMAT = 1;

  public static boolean isFleet(Storage storage, String folder) {
    return storage.isFolder(folder) && storage.exists(Storage.child(folder, FILE));
  }

  /** Of a fleet's folder. */
  public static Reference read(Storage storage, String folder, Warnings warnings) {
    RunFolder.requireFinished(storage, folder, warnings);
    String path = Storage.child(folder, FILE);
    try {
      Reference found =
          new ObjectMapper()
              .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
              .enable(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
              .readValue(storage.readSmall(path), Reference.class);
      if (found != null && found.format == FORMAT && found.isWhole()) {
        return found;
      }
    } catch (IOException malformed) {
      throw damaged(path);
    }
    throw damaged(path);
  }

  private boolean isWhole() {
    int q = covariates.size();
    return lowest.length == q
        && highest.length == q
        && tracks.stream()
            .allMatch(
                each ->
                    each.centre().length == q
                        && each.coefficients().length == q + 1
                        && each.covariance().length == q + 1
                        && each.shape().length == outputs.size());
  }

  private static BadInput damaged(String path) {
    return new BadInput("%s is damaged, or of a later version. Run that fleet again.", path);
  }
}
