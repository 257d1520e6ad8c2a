"""Absent: importing it says what to use instead."""

from graphscope.api.absent import refuse_module

refuse_module("flash")
