package hokalman;

import java.util.List;

/**
 * How a command ended. See {@link HoKalman#run(String, List)}.
 *
 * @param code the command line's exit code: 0 for done, 2 for bad options or data, 3 for a failed
 *     gate, whose results are kept, and 1 for anything else
 * @param message what went wrong and how to fix it, unless the code is 0
 * @param folder the run folder that was written, or an empty string
 * @param printout what the command line prints on standard output
 * @param warnings what was doubtful, and what to do about it
 */
public record Outcome(
    int code, String message, String folder, String printout, List<String> warnings) {

  /** Whether the command did its work, and every gate was checked and passed. */
  public boolean passed() {
    return code == 0;
  }
}
