package hokalman.internal.cli;

import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of a command that writes one file. */
final class FileFlags {
  @Option(
      names = "--out",
      order = Usage.EVERYDAY,
      required = true,
      paramLabel = "FILE",
      description = "The file to write.")
  String out = "";

  @Option(names = "--overwrite", order = Usage.EVERYDAY, description = "Replace it if it is there.")
  boolean overwrite;

  @Mixin CommonFlags common = new CommonFlags();

  /** The path to write, which has this ending and is none of the inputs. */
  String target(Session session, String ending, List<String> inputs) {
    session.setQuiet(common.quiet);
    String path = session.path(out);
    if (!path.toLowerCase(Locale.ROOT).endsWith(ending)) {
      throw new BadInput("--out is %s. Give a name that ends in %s.", path, ending);
    }
    Storage storage = session.storage();
    if (storage.expand(inputs).stream()
        .map(storage::canonical)
        .anyMatch(storage.canonical(path)::equals)) {
      throw new BadInput("%s is an input. Give another --out.", path);
    }
    if (!overwrite && storage.exists(path)) {
      throw new BadInput("%s exists. Give --overwrite to replace it, or another --out.", path);
    }
    return path;
  }
}
