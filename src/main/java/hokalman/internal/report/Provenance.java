package hokalman.internal.report;

import hokalman.internal.problem.Wording;
import java.util.List;

/**
 * Where a result came from, and in whose words to show it.
 *
 * @param sources the input paths, as the user gave them
 * @param command the shell command that repeats the run
 * @param version hokalman's
 */
public record Provenance(List<String> sources, String command, String version, Wording wording) {}
