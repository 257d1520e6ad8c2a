package com.alibaba.graphscope.ds;

enum Nothing implements EmptyType {
  INSTANCE
}
