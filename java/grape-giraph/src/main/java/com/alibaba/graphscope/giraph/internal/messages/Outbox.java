package com.alibaba.graphscope.giraph.internal.messages;

import com.alibaba.graphscope.internal.Host;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Arrays;
import org.apache.giraph.utils.UnsafeByteArrayOutputStream;
import org.apache.giraph.utils.WritableUtils;
import org.apache.hadoop.io.Writable;
import org.apache.hadoop.io.WritableComparable;

/** One thread's requests. They fill a block for each worker, and JNI is crossed once a block. */
public final class Outbox {
  private static final int BLOCK_BYTES = 64 << 10;

  /** Writes the part of a request that follows its id. */
  public interface Content {
    void write(DataOutput output) throws IOException;
  }

  private final Host host;
  private final Directory directory;
  private final UnsafeByteArrayOutputStream[] blocks;
  private final int[] counts;

  /** By home: the requests whose vertex only its home can place, each after its length. */
  final UnsafeByteArrayOutputStream[] strays;

  public Outbox(Host host, Directory directory) {
    this.host = host;
    this.directory = directory;
    counts = new int[host.fnum()];
    blocks = new UnsafeByteArrayOutputStream[host.fnum()];
    strays = new UnsafeByteArrayOutputStream[host.fnum()];
    Arrays.setAll(blocks, worker -> new UnsafeByteArrayOutputStream());
    Arrays.setAll(strays, worker -> new UnsafeByteArrayOutputStream());
  }

  public void toOwner(int mirror, Writable message) throws IOException {
    int worker = host.ownerOf(mirror);
    blocks[worker].writeInt(host.localAtOwner(mirror));
    message.write(blocks[worker]);
    added(worker);
  }

  public void toVertex(RequestType type, WritableComparable id, Content content)
      throws IOException {
    int worker = directory.ownerOf(id);
    boolean isStray = worker == Directory.ASK_HOME;
    UnsafeByteArrayOutputStream output = isStray ? strays[directory.homeOf(id)] : blocks[worker];
    int start = output.getPos();
    if (isStray) {
      output.writeInt(0);
    }
    output.writeInt(type.code());
    id.write(output);
    content.write(output);
    if (isStray) {
      output.writeInt(start, output.getPos() - start - Integer.BYTES);
    } else {
      added(worker);
    }
  }

  public synchronized void toWorker(int worker, Writable message) throws IOException {
    blocks[worker].writeInt(RequestType.FOR_WORKER.code());
    WritableUtils.writeWritableObject(message, blocks[worker]);
    added(worker);
  }

  void forward(int worker, byte[] requests, int start, int length) {
    blocks[worker].write(requests, start, length);
    added(worker);
  }

  private void added(int worker) {
    ++counts[worker];
    if (blocks[worker].getPos() >= BLOCK_BYTES) {
      flush(worker);
    }
  }

  public void flush() {
    for (int worker = 0; worker < blocks.length; ++worker) {
      flush(worker);
    }
  }

  private void flush(int worker) {
    if (counts[worker] > 0) {
      host.send(worker, blocks[worker].getByteArray(), blocks[worker].getPos(), counts[worker]);
      blocks[worker].reset();
      counts[worker] = 0;
    }
  }
}
