FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 OPENBLAS_NUM_THREADS=1 PROOFHOUSE_DATA=/data
WORKDIR /app

COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .

RUN useradd --system --uid 999 proofhouse && install -d -o proofhouse -m 700 /data /backups
USER proofhouse
VOLUME /data
EXPOSE 8000

CMD ["python", "manage.py", "serve", "--host", "0.0.0.0"]
