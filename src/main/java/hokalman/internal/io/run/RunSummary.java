package hokalman.internal.io.run;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import hokalman.internal.io.storage.Storage;
import java.io.IOException;
import java.util.Optional;

/** What a folder's summary.json says of its run. A key that it lacks is empty. */
record RunSummary(String status, String runId) {
  static final String FILE = "summary.json";

  /** Empty unless the folder has a summary with a top-level {@code format}, as every run has. */
  static Optional<RunSummary> of(Storage storage, String folder) {
    String path = Storage.child(folder, FILE);
    if (storage.status(path).filter(entry -> !entry.folder()).isEmpty()) {
      return Optional.empty();
    }
    boolean hasFormat = false;
    String status = "";
    String runId = "";
    try (JsonParser json = new JsonFactory().createParser(storage.readSmall(path))) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String key = json.getText();
        json.nextToken();
        hasFormat |= key.equals("format");
        status = key.equals("status") ? json.getText() : status;
        runId = key.equals("run_id") ? json.getText() : runId;
        json.skipChildren();
      }
    } catch (IOException notJson) {
      return Optional.empty();
    }
    return hasFormat ? Optional.of(new RunSummary(status, runId)) : Optional.empty();
  }
}
