package hokalman.internal.io.text;

import hokalman.internal.io.format.InputFile;
import hokalman.internal.problem.BadInput;
import java.io.IOException;
import java.io.Reader;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Lines of bounded length, with any line end. */
final class Lines implements AutoCloseable {
  static final int MAX_LENGTH = 4 << 20;

  private final InputFile file;
  private final Reader reader;
  private char[] buffer = new char[1 << 16];
  private int start;
  private int end;
  private boolean afterReturn;
  private long count;

  Lines(InputFile file, Reader reader) {
    this.file = file;
    this.reader = reader;
  }

  /** How many lines have been read. */
  long count() {
    return count;
  }

  @Nullable String next() {
    if (afterReturn && (start < end || fill()) && buffer[start] == '\n') {
      start++;
    }
    int length = 0;
    while (start + length < end || fill()) {
      int at = start + length;
      while (at < end && buffer[at] != '\n' && buffer[at] != '\r') {
        at++;
      }
      length = at - start;
      if (at < end) {
        afterReturn = buffer[at] == '\r';
        return take(length, 1);
      }
    }
    afterReturn = false;
    return length == 0 ? null : take(length, 0);
  }

  private String take(int length, int lineEnd) {
    String line = new String(buffer, start, length);
    start += length + lineEnd;
    count++;
    return line;
  }

  private boolean fill() {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    if (end >= MAX_LENGTH) {
      throw new BadInput(
          "%s has a line of more than %,d characters. Save a table with a row for each sample.",
          file.path(), MAX_LENGTH);
    }
    if (end == buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * end);
    }
    int read = file.decode(() -> reader.read(buffer, end, buffer.length - end));
    end += Math.max(0, read);
    return read > 0;
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw InputFile.failure("close", file.path(), e);
    }
  }
}
