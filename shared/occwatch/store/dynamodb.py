import random
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

from botocore.exceptions import ClientError

from occwatch.model.errors import StoreError
from occwatch.store.aws_errors import as_store_error
from occwatch.store.table import (
    ABSENT,
    FIRST_KEY,
    LAST_KEY,
    MAX_READS,
    ConflictError,
    Put,
    TableItem,
    Write,
    check_size,
)

if TYPE_CHECKING:
    from mypy_boto3_dynamodb import DynamoDBClient

_TRIES = 6
# botocore does not retry a cancelled transaction, even for these reasons, which pass by themselves.
_PASSING_REASONS = {"TransactionConflict", "ThrottlingError", "ProvisionedThroughputExceeded"}


class DynamoTable:
    def __init__(self, client: "DynamoDBClient", name: str, sleep: Callable[[float], None]) -> None:
        self._client = client
        self._name = name
        self._sleep = sleep
        self._lock = threading.Lock()

    def get(self, partition: str, key: str) -> TableItem | None:
        with self._turn():
            reply = self._client.get_item(TableName=self._name, Key=_key(partition, key), ConsistentRead=True)
        return _item(reply["Item"]) if "Item" in reply else None

    def get_many(self, partition: str, keys: Collection[str]) -> list[TableItem]:
        wanted = [_key(partition, key) for key in set(keys)]
        batches = (wanted[start : start + MAX_READS] for start in range(0, len(wanted), MAX_READS))
        items = [item for batch in batches for item in self._get_batch(batch)]
        return sorted(items, key=lambda item: item.key)

    def query(
        self,
        partition: str,
        first: str = FIRST_KEY,
        last: str = LAST_KEY,
        *,
        descending: bool = False,
        limit: int | None = None,
    ) -> list[TableItem]:
        if first > last:  # DynamoDB calls this an error
            return []
        request: dict[str, Any] = {
            "TableName": self._name,
            "KeyConditionExpression": "pk = :pk AND sk BETWEEN :first AND :last",
            "ExpressionAttributeValues": {
                ":pk": {"S": partition},
                ":first": {"S": first},
                ":last": {"S": last},
            },
            "ScanIndexForward": not descending,
            "ConsistentRead": True,
        }
        items: list[TableItem] = []
        while True:
            if limit:
                request["Limit"] = limit - len(items)
            with self._turn():
                page = self._client.query(**request)
            items += map(_item, page["Items"])
            if "LastEvaluatedKey" not in page or len(items) == limit:
                return items
            request["ExclusiveStartKey"] = page["LastEvaluatedKey"]

    def transact(self, writes: Sequence[Write]) -> None:
        check_size(writes)
        if not writes:
            return
        # Even one write goes as a transaction: its request token makes botocore's own retry of a
        # lost reply succeed, where a plain conditional write would report a conflict with itself.
        actions = [self._action(write) for write in writes]
        with self._turn():
            for attempt in range(1, _TRIES + 1):
                try:
                    self._client.transact_write_items(TransactItems=actions)
                    return
                except ClientError as error:
                    reasons = {reason.get("Code") for reason in error.response.get("CancellationReasons", [])}
                    if "ConditionalCheckFailed" in reasons:
                        raise ConflictError(str(error)) from error
                    if attempt == _TRIES or not reasons & _PASSING_REASONS:
                        raise
                    self._back_off(attempt)

    def bulk(self) -> AbstractContextManager[None]:
        return nullcontext()

    def _get_batch(self, keys: list[dict[str, Any]]) -> Iterator[TableItem]:
        request: Any = {self._name: {"Keys": keys, "ConsistentRead": True}}
        for attempt in range(1, _TRIES + 1):
            with self._turn():
                reply = self._client.batch_get_item(RequestItems=request)
            yield from map(_item, reply["Responses"].get(self._name, []))
            # A busy table answers in part, and botocore takes that for success.
            if not (request := reply.get("UnprocessedKeys")):
                return
            self._back_off(attempt)
        raise StoreError(f"the table {self._name} is too busy: try again")

    def _back_off(self, attempt: int) -> None:
        self._sleep(random.uniform(0, 0.05 * 2**attempt))

    def _action(self, write: Write) -> Any:
        common = {"TableName": self._name, **_condition(write.expect)}
        if isinstance(write, Put):
            return {"Put": {**common, "Item": _attributes(write.item)}}
        return {"Delete": {**common, "Key": _key(write.partition, write.key)}}

    @contextmanager
    def _turn(self) -> Iterator[None]:
        # Threads take turns, as they do with SQLite, so that a process never conflicts with itself.
        with self._lock, as_store_error(f"the table {self._name}"):
            yield


def _condition(expect: str | None) -> dict[str, Any]:
    if expect is None:
        return {}
    if expect == ABSENT:
        return {"ConditionExpression": "attribute_not_exists(pk)"}
    return {
        "ConditionExpression": "#version = :version",
        "ExpressionAttributeNames": {"#version": "version"},
        "ExpressionAttributeValues": {":version": {"S": expect}},
    }


def _key(partition: str, key: str) -> dict[str, Any]:
    return {"pk": {"S": partition}, "sk": {"S": key}}


def _attributes(item: TableItem) -> dict[str, Any]:
    return {
        **_key(item.partition, item.key),
        "body": {"S": item.body},
        "format": {"N": str(item.format)},
        "version": {"S": item.version},
    }


def _item(found: dict[str, Any]) -> TableItem:
    return TableItem(
        found["pk"]["S"],
        found["sk"]["S"],
        found["body"]["S"],
        int(found["format"]["N"]),
        found["version"]["S"],
    )
