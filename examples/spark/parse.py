"""Parses a corpus on Spark. Usage: spark-submit parse.py PARSER SENTENCES OUTPUT_FOLDER"""

import shlex
import sys
from pathlib import Path

from pyspark import SparkContext, SparkFiles


def main(parser: str, sentences: str, output: str) -> None:
    with SparkContext(appName="grammarc") as spark:
        # The executable holds its grammar, so it is all that a worker needs.
        spark.addFile(parser)
        name = Path(parser).name
        local = str(spark.master).startswith("local")
        program = SparkFiles.get(name) if local else f"./{name}"
        command = f"{shlex.quote(program)} --format jsonl -n 1"
        spark.textFile(sentences, minPartitions=8).pipe(command, checkCode=True).saveAsTextFile(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
