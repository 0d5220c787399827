package hokalman.internal.report;

import hokalman.internal.assess.Gate;
import hokalman.internal.identify.Outcome;
import java.util.List;

/**
 * All that a report shows.
 *
 * @param sources the input paths, as the user gave them
 * @param warnings each says what was seen, then what to do
 * @param command the shell command that repeats the run
 * @param version hokalman's
 */
public record Findings(
    Outcome outcome,
    List<String> sources,
    List<String> warnings,
    List<Gate> gates,
    String command,
    String version) {}
