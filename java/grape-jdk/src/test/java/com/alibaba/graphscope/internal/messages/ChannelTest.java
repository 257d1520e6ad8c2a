package com.alibaba.graphscope.internal.messages;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.alibaba.graphscope.parallel.message.DoubleMsg;
import com.alibaba.graphscope.parallel.message.LongMsg;
import com.alibaba.graphscope.stdcxx.StdString;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ChannelTest {
  private final List<List<String>> arrived = List.of(new ArrayList<>(), new ArrayList<>());
  private final Channel channel = new Channel(2, this::receive);

  private void receive(int fragment, ByteBuffer block, int bytes, int count) {
    ByteBuffer in = block.slice(0, bytes).order(ByteOrder.nativeOrder());
    assertEquals(bytes - Integer.BYTES, in.getInt());
    StdString text = StdString.factory.create();
    for (int i = 0; i < count; ++i) {
      int vertex = in.getInt();
      MessageCodec.read(in, text);
      arrived.get(fragment).add(vertex + text.toJavaString());
    }
    assertFalse(in.hasRemaining());
  }

  @Test
  void deliversMessagesOfAnySizeInOrder() {
    Random random = new Random(3);
    List<List<String>> sent = List.of(new ArrayList<>(), new ArrayList<>());
    for (int vertex = 0; vertex < 3000; ++vertex) {
      int fragment = random.nextInt(2);
      String text = "aé字😀".repeat(random.nextInt(vertex % 200 == 0 ? 20_000 : 20));
      channel.put(fragment, vertex, text);
      sent.get(fragment).add(vertex + text);
    }
    channel.flush();
    assertEquals(sent, arrived);
  }

  @Test
  void aRefusedMessageLeavesNothingBehind() {
    assertThrows(IllegalArgumentException.class, () -> channel.put(0, 1, new Object()));
    channel.put(0, 2, "b");
    channel.flush();
    assertEquals(List.of("2b"), arrived.get(0));
  }

  @Test
  void aDoubleIsNeverReadAsALong() {
    ByteBuffer block = ByteBuffer.allocate(9);
    MessageCodec.write(DoubleMsg.factory.create(1.5), block);
    assertThrows(
        IllegalArgumentException.class,
        () -> MessageCodec.read(block.flip(), LongMsg.factory.create()));
  }
}
