# Spark, S3A and hokalman. From the project's folder, with target/hokalman.jar built:
#   docker build -f conf/kubernetes/Dockerfile -t hokalman:0.1.0 .
# The bundled OpenBLAS needs glibc 2.34 or later in the Spark image.
ARG SPARK_IMAGE=apache/spark:4.1.2

FROM maven:3.9-eclipse-temurin-17 AS s3a
# The version of the Spark image's hadoop-client-api jar.
ARG HADOOP_VERSION=3.4.2
COPY conf/kubernetes/s3a-pom.xml /s3a-pom.xml
RUN mvn --batch-mode --file /s3a-pom.xml "-Dhadoop.version=$HADOOP_VERSION" \
    dependency:copy-dependencies -DoutputDirectory=/s3a

FROM $SPARK_IMAGE
# Spark 3.5's default images have Java 11. Those with java17 in their tag will do.
RUN java -version 2>&1 | grep -Eq 'version "(1[7-9]|[2-9][0-9])' || \
    { echo "The Spark image needs Java 17 or later: take a tag with java17." >&2; exit 1; }
COPY --from=s3a /s3a/ /opt/spark/jars/
COPY target/hokalman.jar /opt/hokalman/hokalman.jar
# Tasks supply the parallelism. Otherwise OpenBLAS starts a thread for each core of the node.
ENV OPENBLAS_NUM_THREADS=1
