"""Writing an instance as a folder of CSV files."""

from __future__ import annotations

import secrets
import shutil
from pathlib import Path

from cp_tep.errors import InputError
from cp_tep.files.atomic import StrPath
from cp_tep.files.endings import is_folder
from cp_tep.files.tables.writing import write_csv_table
from cp_tep.files.workbook.layout import TABLES
from cp_tep.files.workbook.rows import rows_of
from cp_tep.files.workbook.sheets import csv_files, file_name, table_named
from cp_tep.model import Instance


def write_folder(instance: Instance, path: StrPath) -> None:
    """Write every table aside first, so that a full disk leaves no month that is half new."""
    folder, data = Path(path), instance.to_dict()
    exists = is_folder(folder)
    if exists:
        _refuse_rivals(folder)
    draft = (folder if exists else folder.parent) / f".{secrets.token_hex(4)}.tmp"
    try:
        draft.mkdir()
        for table in TABLES:
            write_csv_table(draft / file_name(table), table, rows_of(table, data))
        if exists:
            for table in TABLES:
                (draft / file_name(table)).replace(folder / file_name(table))
        else:
            draft.rename(folder)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}); choose another path", path
        ) from error
    except InputError as error:
        raise InputError(error.faults, path) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _refuse_rivals(folder: Path) -> None:
    for file in csv_files(folder):
        if (table := table_named(file.stem)) and file.name != file_name(table):
            message = f"{file.name} would hold the same table as {file_name(table)}"
            raise InputError(f"{message}; choose an empty folder", folder)
