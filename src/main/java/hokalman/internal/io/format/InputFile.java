package hokalman.internal.io.format;

import hokalman.internal.problem.BadInput;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.util.Objects;

/**
 * A file to read, wherever it is. Its streams report a failure of the file system as an {@link
 * UncheckedIOException}. So any checked {@link IOException} above them comes from a decoder, and
 * means that the content is at fault.
 */
public record InputFile(String path, long size, Opener opener) {

  /** Opens the file at its start. */
  @FunctionalInterface
  public interface Opener {
    SeekableByteChannel open() throws IOException;
  }

  /** A step that decodes the file. */
  @FunctionalInterface
  public interface Decoding<T> {
    T run() throws IOException;
  }

  public static UncheckedIOException failure(String verb, String path, IOException cause) {
    String reason =
        cause instanceof AccessDeniedException
            ? "permission denied"
            : cause instanceof java.nio.file.FileSystemException || cause.getMessage() == null
                ? cause.toString()
                : cause.getMessage();
    return new UncheckedIOException("Could not " + verb + " " + path + ": " + reason, cause);
  }

  public SeekableByteChannel channel() {
    try {
      return opener.open();
    } catch (IOException e) {
      throw failure("read", path, e);
    }
  }

  /** The bytes from {@code from} up to but excluding {@code to}, unbuffered. */
  public InputStream stream(long from, long to) {
    return new Range(channel(), from, Math.min(to, size));
  }

  public InputStream stream(long from) {
    return stream(from, size);
  }

  /** The first bytes, or all of a shorter file. */
  public byte[] head(int count) {
    return bytes(0, count);
  }

  public byte[] bytes(long from, int count) {
    try (InputStream in = stream(from, from + count)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw failure("read", path, e);
    }
  }

  /**
   * Runs a library's decoder. Those meet a damaged file with any exception at all, and allocate
   * whatever its header asks for.
   */
  public <T> T decode(Decoding<T> step) {
    try {
      return step.run();
    } catch (IOException | RuntimeException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof BadInput known) {
          throw known;
        } else if (cause instanceof UncheckedIOException failure) {
          throw failure;
        }
      }
      throw e instanceof EOFException
          ? truncated()
          : new BadInput(
              "%s is damaged, or uses a feature that cannot be read: %s. Copy it again, or save"
                  + " plain numeric arrays, with gzip or no compression.",
              path, Objects.requireNonNullElse(e.getMessage(), "its structure is not valid"));
    } catch (OutOfMemoryError | StackOverflowError e) {
      throw new BadInput(
          "%s asks for more memory than there is. If it is not damaged, give a larger heap (-Xmx in"
              + " HOKALMAN_JAVA_OPTS, or --driver-memory and --executor-memory).",
          path);
    }
  }

  public BadInput damaged(String what) {
    return new BadInput("%s is damaged: %s. Save or copy it again.", path, what);
  }

  public BadInput truncated() {
    return new BadInput(
        "%s is truncated: it ends before the data that it announces. Save or copy it again.", path);
  }

  private final class Range extends InputStream {
    private final SeekableByteChannel channel;
    private final long end;
    private long position;

    Range(SeekableByteChannel channel, long from, long end) {
      this.channel = channel;
      this.position = from;
      this.end = end;
    }

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      if (position >= end) {
        return length == 0 ? 0 : -1;
      }
      try {
        // The JDK reads through a native buffer as large as the request.
        int wanted = (int) Math.min(Math.min(length, 1 << 18), end - position);
        int count = channel.position(position).read(ByteBuffer.wrap(into, offset, wanted));
        position += Math.max(0, count);
        return count;
      } catch (IOException e) {
        throw failure("read", path, e);
      }
    }

    @Override
    public long skip(long count) {
      long skipped = Math.max(0, Math.min(count, end - position));
      position += skipped;
      return skipped;
    }

    @Override
    public int available() {
      return (int) Math.max(0, Math.min(Integer.MAX_VALUE, end - position));
    }

    @Override
    public void close() throws IOException {
      channel.close();
    }
  }
}
