"""What the viewer was started on, and the work that its pages ask for. No request can name another file."""

import functools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fastarch_kernels.core.cache import KernelCache

from ..batch.interrupts import Runner
from ..errors import InputError
from ..readers.saving import as_toml
from ..reporting import is_model_file
from ..solving.model import Model
from .answers import Answer, Question, changed, sheet_for
from .controls import controls_of
from .handles import worst_place
from .rows import Plot, WatchedFolder
from .watched import WatchedModel, with_named_loads

_MOST_PAGES = 8  # whose last answer is kept


class Subject:
    def __init__(self, location: str) -> None:
        self.file = WatchedModel(Path(location)) if is_model_file(location) else None
        self.folder = None if self.file else WatchedFolder(location)
        self._row = functools.lru_cache(_MOST_PAGES)(self._read_row)
        self._answers: dict[str, Answer] = {}
        self._running: dict[tuple[str, str], Runner] = {}  # by page and kind of work

    def _read_row(self, number: int) -> tuple[Model, str]:
        assert self.folder
        model, words = self.folder.variant(number)
        return with_named_loads(model), words

    def _model(self, question: Question) -> tuple[Model, str]:
        """With the words that say where it is from."""
        if self.file:
            return self.file.model, os.path.basename(self.file.path)
        if question.variant is None:
            raise InputError("variant: this is a folder; click one of its points")
        return self._row(question.variant)

    def start(self, page: str, kind: str, work: Callable[[], Any]) -> Runner:
        """In a thread. Earlier work of this kind for this page is stale, and is halted."""
        if stale := self._running.get((page, kind)):
            stale.halt()
        self._running = {key: runner for key, runner in self._running.items() if runner.is_alive()}
        (runner := Runner(work)).start()
        self._running[page, kind] = runner
        return runner

    def stop(self, page: str | None = None) -> None:
        for (own, _), runner in self._running.items():
            if page in (None, own):
                runner.halt()

    def state(self) -> dict[str, Any]:
        if self.file:
            self.file.refresh()
        watched = {"version": self.file.version, "fault": self.file.fault} if self.file else {}
        return watched | {"is_folder": not self.file, "is_compiling": KernelCache.unsaved > 0}

    def controls(self, question: Question) -> dict[str, Any]:
        version = self.file.version if self.file else 0
        model, origin = self._model(question)
        return controls_of(changed(model, question)) | {"origin": origin, "version": version}

    def answer(self, question: Question) -> tuple[Answer, dict[str, Any]]:
        answer = Answer(self._model(question)[0], question)
        return answer, answer.as_shown()

    def keep(self, page: str, answer: Answer) -> None:
        others = [item for item in self._answers.items() if item[0] != page]
        self._answers = dict([*others, (page, answer)][-_MOST_PAGES:])

    def last_answer(self, page: str) -> Answer:
        if page not in self._answers:
            raise InputError("this page has no answer yet; load it again")
        return self._answers[page]

    def worst_place(self, question: Question) -> dict[str, Any]:
        model = changed(self._model(question)[0], question).in_load_case(question.case)
        analysis = model.replace(run=[question.analysis or model.analysis.run[0]]).analysis.run[0]
        return worst_place(model, analysis, question.load)

    def model_file(self, question: Question) -> dict[str, str]:
        return {"text": as_toml(changed(self._model(question)[0], question))}

    def sheet(self, question: Question) -> dict[str, str]:
        model, origin = self._model(question)
        return {"text": sheet_for(model, question, origin)}

    def _rows(self) -> WatchedFolder:
        if not self.folder:
            raise InputError("this is a model; start the viewer on the folder of a sweep")
        return self.folder

    def columns(self) -> dict[str, Any]:
        return self._rows().described()

    def points(self, plot: Plot) -> dict[str, Any]:
        return self._rows().points(plot)
