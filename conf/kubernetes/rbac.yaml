# The account that the driver runs as, and what it needs to start and remove its executors.
apiVersion: v1
kind: Namespace
metadata:
  name: hokalman
---
apiVersion: v1
kind: ServiceAccount
metadata:
  name: hokalman
  namespace: hokalman
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: hokalman
  namespace: hokalman
rules:
  - apiGroups: [""]
    resources: [pods, services, configmaps, persistentvolumeclaims]
    verbs: [get, list, watch, create, update, patch, delete, deletecollection]
  # From Spark 4.2 on, a submission also makes a policy that shields its executors.
  - apiGroups: [networking.k8s.io]
    resources: [networkpolicies]
    verbs: [get, list, watch, create, update, patch, delete]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: hokalman
  namespace: hokalman
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: hokalman
subjects:
  - kind: ServiceAccount
    name: hokalman
    namespace: hokalman
