"""Starts LocalStack on loopback alone.

It would listen on every interface whatever GATEWAY_LISTEN says, and here a function is a process of this machine.
"""

import functools
import runpy

import jsonpath_ng.ext
from twisted.internet import endpoints

endpoints.TCP4ServerEndpoint.__init__ = functools.partialmethod(
    endpoints.TCP4ServerEndpoint.__init__, interface="127.0.0.1"
)

# Step Functions builds a parser anew for each path that a state reads, which would take half of LocalStack's time.
jsonpath_ng.parse = functools.cache(jsonpath_ng.parse)
jsonpath_ng.ext.parse = functools.cache(jsonpath_ng.ext.parse)

runpy.run_module("localstack.runtime.main", run_name="__main__")
