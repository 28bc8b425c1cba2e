# Two Solr nodes and one ZooKeeper from the official images, for trying SolrCloud on one machine.
# This file has not been run by the project: its tests start Solr from Maven. See docs/server/solr.md.
#
# The ports are published on loopback only, because nothing here asks for a password.

x-solr: &solr
  image: solr:9.10.1
  restart: unless-stopped
  depends_on: [zookeeper]

x-solr-environment: &solr-environment
  ZK_HOST: zookeeper:2181
  SOLR_HEAP: 2g
  # Solr's own limit is 1,024, which a long query with its stems and concepts can pass.
  SOLR_OPTS: -Dsolr.max.booleanClauses=16384

services:
  zookeeper:
    image: zookeeper:3.9
    restart: unless-stopped
    environment:
      ZOO_4LW_COMMANDS_WHITELIST: mntr,conf,ruok
    volumes:
      - zookeeper-data:/data
      - zookeeper-log:/datalog

  solr1:
    <<: *solr
    environment:
      <<: *solr-environment
      SOLR_HOST: solr1 # a container's address changes, and its replicas are known by this name
    ports: ["127.0.0.1:8983:8983"]
    volumes: ["solr1:/var/solr"]

  solr2:
    <<: *solr
    environment:
      <<: *solr-environment
      SOLR_HOST: solr2
    ports: ["127.0.0.1:8984:8983"]
    volumes: ["solr2:/var/solr"]

volumes:
  zookeeper-data:
  zookeeper-log:
  solr1:
  solr2:
