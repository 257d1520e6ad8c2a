from graphscope.algorithms import *  # noqa: F403
from graphscope.jvm.app import JavaApp as JavaApp
