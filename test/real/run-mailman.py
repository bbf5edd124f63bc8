"""Runs Mailman 3's own queue runners in one process, for mailman.ts.

Each line on standard input is a JSON array: the name of a function below, and its arguments.
The answer is one line of JSON, written when all queues are empty. The process ends with its input.
"""
import base64
import json
import sys
from types import SimpleNamespace

from mailman.core.initialize import initialize

initialize(sys.argv[1])

from mailman.app.lifecycle import create_list
from mailman.app.moderator import handle_message
from mailman.config import config
from mailman.interfaces.action import Action
from mailman.interfaces.domain import IDomainManager
from mailman.interfaces.listmanager import IListManager
from mailman.interfaces.requests import IListRequests, RequestType
from mailman.interfaces.usermanager import IUserManager
from mailman.runners.lmtp import LMTPHandler
from mailman.utilities.datetime import now
from mailman.utilities.modules import find_name
from zope.component import getUtility

RUNNERS = [
    find_name(getattr(config, "runner." + name)["class"])(name)
    for name in ("in", "pipeline", "virgin", "archive", "out")
]


def find(address):
    return getUtility(IListManager).get(address)


def create(address, members):
    domains, users = getUtility(IDomainManager), getUtility(IUserManager)
    host = address.split("@")[1]
    if domains.get(host) is None:
        domains.add(host)
    mailing_list = create_list(address)
    mailing_list.send_welcome_message = False
    for member in members:
        subscriber = users.get_address(member) or users.create_address(member)
        subscriber.verified_on = now()
        mailing_list.subscribe(subscriber)


def configure(address, settings):
    mailing_list = find(address)
    for name, value in settings.items():
        column_type = getattr(type(mailing_list), name).type
        setattr(mailing_list, name, column_type.enum[value] if hasattr(column_type, "enum") else value)


def post(address, sender, mail):
    content = base64.b64decode(mail)
    envelope = SimpleNamespace(mail_from=sender, rcpt_tos=[address], content=content)
    status = LMTPHandler()._handle_DATA(None, None, envelope)
    if not status.startswith("250"):
        raise RuntimeError(status)


def held(address):
    return [request.id for request in IListRequests(find(address)).of_type(RequestType.held_message)]


def moderate(address, action, reason):
    for request_id in held(address):
        handle_message(find(address), request_id, Action[action], reason)


def empty_queues():
    while any(runner.switchboard.files for runner in RUNNERS):
        for runner in RUNNERS:
            runner._one_iteration()
            config.db.commit()
    if config.switchboards["shunt"].files:
        raise RuntimeError("Mailman could not process a mail: " + open(config.LOG_DIR + "/mailman.log").read())


for line in sys.stdin:
    function, *arguments = json.loads(line)
    result = globals()[function](*arguments)
    config.db.commit()
    empty_queues()
    print(json.dumps(result), flush=True)
