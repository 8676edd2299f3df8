"""Checks messages against the protocol's published types.

lsprotocol's own converter forgives unknown members, nulls and wrong scalars, so this walks its
classes instead.
"""

import collections.abc
import enum
import functools
import typing

import attrs
from lsprotocol import types


class MismatchError(AssertionError):
    pass


@functools.cache
def members_of(cls):
    attrs.resolve_types(cls, types.ALL_TYPES_MAP, {})
    members = {}
    for field in attrs.fields(cls):
        first, *rest = field.name.rstrip("_").split("_")
        members[first + "".join(word.title() for word in rest)] = field
    return members


def require(condition, where, problem):
    if not condition:
        raise MismatchError(f"{where}: {problem}")


def ends_of(where):
    return [(where[side]["line"], where[side]["character"]) for side in ("start", "end")]


def check_object(value, cls, where):
    require(isinstance(value, dict), where, f"expected a {cls.__name__}")
    members = members_of(cls)
    for key, member in value.items():
        require(key in members, where, f"{cls.__name__} has no member {key}")
        field = members[key]
        nullable = types.is_special_property(cls, field.name)
        require(member is not None or nullable, where, f"{key} may be absent, but not null")
        check(member, field.type, f"{where}.{key}")
        try:
            if field.validator:
                field.validator(cls, field, member)
        except (TypeError, ValueError) as error:
            raise MismatchError(f"{where}.{key}: {error}") from error
    for key, field in members.items():
        require(key in value or field.default is not attrs.NOTHING, where, f"{key} is missing")
    if cls is types.Range:
        start, end = ends_of(value)
        require(start <= end, where, "the range ends before it starts")
    if cls in (types.DocumentSymbol, types.CallHierarchyItem):
        # The protocol demands these in words, and VS Code throws the whole answer away otherwise.
        require(value["name"].strip(), where, "the name is empty")
        (start, end), (first, last) = ends_of(value["range"]), ends_of(value["selectionRange"])
        require(start <= first and last <= end, where, "the selection lies outside the range")


def check_union(value, choices, where):
    problems = []
    for choice in choices:
        try:
            check(value, choice, where)
        except MismatchError as problem:
            problems.append(str(problem))
        else:
            return
    raise MismatchError(" or ".join(problems))


def check(value, expected, where):
    if isinstance(expected, typing.ForwardRef):
        expected = types.ALL_TYPES_MAP[expected.__forward_arg__]
    origin, arguments = typing.get_origin(expected), typing.get_args(expected)
    if expected in (typing.Any, object, types.LSPObject):
        return
    if origin is typing.Union:
        check_union(value, arguments, where)
    elif origin is typing.Literal:
        require(value in arguments, where, f"expected one of {arguments}")
    elif origin in (collections.abc.Sequence, list, tuple):
        require(isinstance(value, list), where, "expected an array")
        item_types = arguments if origin is tuple else arguments * len(value)
        require(len(item_types) == len(value), where, "wrong length")
        for index, (item, item_type) in enumerate(zip(value, item_types, strict=True)):
            check(item, item_type, f"{where}[{index}]")
    elif origin in (collections.abc.Mapping, dict):
        require(isinstance(value, dict), where, "expected an object")
        for key, item in value.items():
            check(item, arguments[1], f"{where}[{key}]")
    elif expected is None:
        require(value is None, where, "expected null")
    elif attrs.has(expected):
        check_object(value, expected, where)
    elif issubclass(expected, enum.Enum):
        require(value in [member.value for member in expected], where, f"not a {expected.__name__}")
    else:
        require(type(value) is expected, where, f"expected {expected.__name__}, got {value!r}")


PROGRESS_TYPES = {
    "begin": types.WorkDoneProgressBegin,
    "report": types.WorkDoneProgressReport,
    "end": types.WorkDoneProgressEnd,
}


def check_message(message, request_method):
    """`request_method` is that of the request which a response answers."""
    require(message.get("jsonrpc") == "2.0", "message", "jsonrpc is not 2.0")
    method = message.get("method")
    if method == "dsec/status":
        require("id" not in message, method, "it is a notification")
    elif method:
        require(types.message_direction(method) != "clientToServer", method, "not the server's")
        check(message, types.METHOD_TO_TYPES[method][0], method)
        if method == "$/progress":
            value = message["params"]["value"]
            check(value, PROGRESS_TYPES[value["kind"]], method)
    elif "error" in message:
        require(set(message) == {"jsonrpc", "id", "error"}, "error reply", "wrong members")
        check(message["error"], types.ResponseError, "error")
    else:
        require(set(message) == {"jsonrpc", "id", "result"}, "reply", "wrong members")
        require(request_method, "reply", f"nobody is waiting for {message['id']!r}")
        if not request_method.startswith("dsec/"):
            response = types.METHOD_TO_TYPES[request_method][1]
            check(message["result"], members_of(response)["result"].type, request_method)
